"""The web server and the worker, as processes that never outlive `serve` for long.

They are forks of it, so the code is loaded once and its memory is shared.
"""

import ctypes
import multiprocessing
import os
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.process import BaseProcess
from pathlib import Path

import psutil
from django.db import connections

from opendlib.folder import DataFolder
from opendlib.processes import end, is_alive
from opendlib.signals import STOP_SIGNALS

GRACE_SECONDS = 10
PR_SET_PDEATHSIG = 1


@dataclass
class Child:
    name: str
    folder: DataFolder
    run: Callable[[], object]
    _process: BaseProcess | None = None

    def is_running(self) -> bool:
        return self._process is not None and self._process.is_alive()

    def start(self) -> None:
        end(marked_processes(self.folder, self.name), patience=0)
        _home(self.folder, self.name).mkdir(parents=True, exist_ok=True)
        connections.close_all()
        self._process = multiprocessing.get_context("fork").Process(target=self._begin)
        self._process.start()

    def _begin(self) -> None:
        os.chdir(_home(self.folder, self.name))
        os.setsid()
        for number in STOP_SIGNALS:
            signal.signal(number, signal.SIG_DFL)
        if sys.platform == "linux":
            ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGTERM)
        # Or an orphan would go on holding the locks by which `serve` claims the library.
        with Path(os.devnull).open() as nothing:
            for each in psutil.Process().open_files():
                if each.path.endswith(".lock"):
                    os.dup2(nothing.fileno(), each.fd)
        self.run()

    def ask_to_stop(self) -> None:
        if self._process is not None:
            self._process.terminate()

    def wait(self) -> None:
        end(marked_processes(self.folder, self.name), patience=GRACE_SECONDS)
        if self._process is not None:
            self._process.join()


def _home(folder: DataFolder, name: str) -> Path:
    """Every descendant inherits this working directory, by which orphans are found."""
    return folder.run / "processes" / name


def marked_processes(folder: DataFolder, name: str = "") -> list[psutil.Process]:
    """The processes of one child of this library's `serve`, or of all of them."""
    found, own = [], psutil.Process()
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            is_there = Path(process.cwd()).is_relative_to(_home(folder, name))
            if is_there and process != own and process.exe() == own.exe() and is_alive(process):
                found.append(process)
    return found
