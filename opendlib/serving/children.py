"""The web server and the worker, as processes that never outlive `serve` for long."""

import ctypes
import os
import signal
import socket
import subprocess
import sys
from contextlib import suppress
from dataclasses import dataclass, field

import psutil
from django.conf import settings

from opendlib.folder import DataFolder
from opendlib.processes import end
from opendlib.serving.listener import host_names, local_url

# Inherited by every descendant, so that orphans of a killed process can be found.
MARKER = "OPENDLIB_PROCESS"
GRACE_SECONDS = 10
PR_SET_PDEATHSIG = 1


@dataclass
class Child:
    name: str
    folder: DataFolder
    arguments: list[str]
    environment: dict[str, str] = field(default_factory=dict)
    descriptors: tuple[int, ...] = ()
    _process: subprocess.Popen[bytes] | None = None

    def is_running(self) -> bool:
        return self._process is not None and self._process.poll() is None

    def start(self) -> None:
        end(marked_processes(self.folder, self.name), patience=0)
        self._process = subprocess.Popen(
            # -P: a folder named `apps` in the working directory must not shadow ours.
            [sys.executable, "-P", "-m", *self.arguments],
            env={
                **os.environ,
                **self.environment,
                "OPENDLIB_DATA": str(self.folder.root),
                MARKER: f"{self.folder.root}\n{self.name}",
            },
            stdin=subprocess.DEVNULL,
            pass_fds=self.descriptors,
            start_new_session=True,
            preexec_fn=_end_with_parent,
        )

    def ask_to_stop(self) -> None:
        if self._process is not None:
            self._process.terminate()

    def wait(self) -> None:
        end(marked_processes(self.folder, self.name), patience=GRACE_SECONDS)
        if self._process is not None:
            self._process.wait()


def web_server(folder: DataFolder, listener: socket.socket, host: str) -> Child:
    arguments = [
        "gunicorn",
        "opendlib.wsgi",
        "--config=python:opendlib.serving.gunicorn_config",
        f"--bind=fd://{listener.fileno()}",
        f"--workers={settings.WEB_WORKERS}",
    ]
    addresses = {
        "OPENDLIB_ALLOWED_HOSTS": ",".join([*settings.ALLOWED_HOSTS, *host_names(host, listener)]),
        "OPENDLIB_LOCAL_URL": local_url(listener),
    }
    return Child("web server", folder, arguments, addresses, (listener.fileno(),))


def worker(folder: DataFolder, listener: socket.socket) -> Child:
    arguments = [
        "celery",
        "--quiet",
        "--app=opendlib.celery",
        "worker",
        "--beat",
        # Texts, conversions, imports, harvests, duplicates, instances' indexes, translations,
        # alerts, recommendations and media take one slot each at most. One is left for the rest.
        "--concurrency=11",
        f"--queues={','.join(settings.WORKER_QUEUES)}",
        "--without-gossip",
        "--without-mingle",
    ]
    environment = {"CELERY_SKIP_CHECKS": "1", "OPENDLIB_LOCAL_URL": local_url(listener)}
    return Child("worker", folder, arguments, environment)


def marked_processes(folder: DataFolder, name: str = "") -> list[psutil.Process]:
    """The processes of one child of this library's `serve`, or of all of them."""
    found = []
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            if process.environ().get(MARKER, "").startswith(f"{folder.root}\n{name}"):
                found.append(process)
    return found


def _end_with_parent() -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGTERM)
