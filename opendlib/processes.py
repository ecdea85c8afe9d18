"""Waiting for processes that need not be our children."""

import time
from collections.abc import Sequence
from contextlib import suppress

import psutil


def is_alive(process: psutil.Process) -> bool:
    """A zombie counts as dead: in a container, nothing may ever collect it."""
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False


def end(processes: Sequence[psutil.Process], patience: float) -> None:
    """Wait for processes to finish, and kill those that take longer than `patience` seconds."""
    if _all_finish(processes, patience):
        return
    for process in processes:
        with suppress(psutil.Error):
            process.kill()
    _all_finish(processes, 5)


def _all_finish(processes: Sequence[psutil.Process], seconds: float) -> bool:
    deadline = time.monotonic() + seconds
    while any(map(is_alive, processes)):
        if time.monotonic() > deadline:
            return False
        time.sleep(0.02)
    return True
