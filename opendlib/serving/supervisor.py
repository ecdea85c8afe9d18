"""Keeping the library's processes running until told to stop."""

import fcntl
import http.client
import json
import logging
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from urllib.parse import urlsplit

from apps.core.heartbeat import worker_is_alive
from opendlib.embedded.services import Services
from opendlib.errors import StartupError
from opendlib.folder import DataFolder
from opendlib.processes import end
from opendlib.serving.children import Child, marked_processes
from opendlib.signals import interrupts_ignored

logger = logging.getLogger(__name__)

START_TIMEOUT = 120


@contextmanager
def sole_server(folder: DataFolder) -> Iterator[None]:
    """Claim the data folder, and clear away what a killed `serve` left running."""
    with (folder.run / "serve.lock").open("a") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise StartupError(
                f"The library in {folder.root} is already being served. "
                "Stop that server, or set OPENDLIB_DATA to another folder."
            ) from None
        for _ in range(2):  # one of them may have forked meanwhile
            end(marked_processes(folder), patience=1)
        yield


@contextmanager
def started(children: list[Child]) -> Iterator[None]:
    try:
        for child in children:
            child.start()
        yield
    finally:
        with interrupts_ignored():
            for child in children:
                child.ask_to_stop()
            for child in children:
                child.wait()


def wait_until_healthy(url: str, children: list[Child], *, level: bool) -> None:
    """With `level`, also until everything can be found."""
    deadline = time.monotonic() + START_TIMEOUT
    # The worker is asked first, which keeps failed health checks out of the log.
    while not (worker_is_alive() and _is_healthy(url, level)):
        for child in children:
            if not child.is_running():
                raise StartupError(f"The {child.name} did not start. Its error is shown above.")
        if time.monotonic() > deadline:
            raise StartupError(f"The library did not become healthy in {START_TIMEOUT} seconds.")
        time.sleep(0.1)


def watch(services: Services, children: list[Child]) -> None:
    """Start again whatever dies. Only a stop signal ends this."""
    while True:
        time.sleep(1)
        try:
            services.ensure_running()
        except (StartupError, OSError) as error:
            logger.error("%s", error)
        for child in children:
            if not child.is_running():
                logger.warning("The %s stopped. Starting it again.", child.name)
                child.start()


def _is_healthy(url: str, level: bool) -> bool:
    with closing(http.client.HTTPConnection(urlsplit(url).netloc, timeout=2)) as connection:
        try:
            connection.request("GET", "/healthz")
            response = connection.getresponse()
            return response.status == http.client.OK and not (
                level and json.load(response)["pending"]
            )
        except (OSError, http.client.HTTPException):
            return False
