"""What the embedded servers share: being found, started and stopped by any of our processes."""

import importlib.util
import signal
import subprocess
import time
from abc import ABC, abstractmethod
from contextlib import suppress
from pathlib import Path

import psutil

from opendlib.errors import StartupError
from opendlib.folder import DataFolder
from opendlib.processes import end, is_alive

# Long enough for PostgreSQL to replay its log after a crash.
START_TIMEOUT = 300
STOP_TIMEOUT = 60


def package_folder(package: str) -> Path:
    """Where a wheel is installed. Only its binaries are used, so it is not imported."""
    spec = importlib.util.find_spec(package)
    if spec is None or spec.origin is None:
        raise StartupError(f"The package {package} is missing. Install OpenDLib again.")
    return Path(spec.origin).parent


class EmbeddedServer(ABC):
    title: str
    program: str
    stop_signal: signal.Signals

    def __init__(self, folder: DataFolder) -> None:
        self.folder = folder
        self._child: subprocess.Popen[bytes] | None = None

    @property
    @abstractmethod
    def home(self) -> Path:
        """The working directory, by which this library's server is told from any other."""

    @abstractmethod
    def is_ready(self) -> bool: ...

    @abstractmethod
    def prepare(self) -> None:
        """Make `home` fit to start from. None of the server's processes is alive."""

    @abstractmethod
    def command(self) -> list[str]: ...

    @property
    def log(self) -> Path:
        return self.folder.logs / f"{self.program}.log"

    def ensure_running(self) -> None:
        if self._child is not None and self._child.poll() is not None:
            self._child = None
        if self.is_ready():
            return
        deadline = time.monotonic() + START_TIMEOUT
        # Survivors of a killed library are either on their way up or on their way out.
        while self._processes():
            if self.is_ready():
                return
            self._pause(deadline)
        self.prepare()
        with self.log.open("ab") as log:
            # In a session of its own, it outlasts Ctrl-C until its clients have finished.
            self._child = subprocess.Popen(
                self.command(),
                cwd=self.home,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        while not self.is_ready():
            if self._child.poll() is not None:
                raise self.failure()
            self._pause(deadline)

    def stop(self) -> None:
        processes = self._processes()
        ids = {process.pid for process in processes}
        for process in processes:
            with suppress(psutil.Error):
                if process.ppid() not in ids:
                    process.send_signal(self.stop_signal)
        end(processes, patience=STOP_TIMEOUT)
        if self._child is not None:
            self._child.poll()

    def failure(self) -> StartupError:
        lines = self.log.read_text(errors="replace").strip().splitlines()[-10:]
        causes = [line for line in lines if "FATAL" in line or "error" in line] or lines or [""]
        return StartupError(f"{self.title} did not start: {causes[-1]} (see {self.log}).")

    def _pause(self, deadline: float) -> None:
        if time.monotonic() > deadline:
            raise self.failure()
        time.sleep(0.02)

    def _processes(self) -> list[psutil.Process]:
        found = []
        for process in psutil.process_iter():
            with suppress(psutil.Error):
                ours = process.name() == self.program and process.cwd() == str(self.home)
                if ours and is_alive(process):
                    found.append(process)
        return found
