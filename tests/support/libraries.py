"""A whole library in processes of its own, as its operator runs it. The benchmarks use it too."""

import os
import re
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx
import psutil

CHECKOUT = Path(__file__).resolve().parents[2]
PROGRAM = (sys.executable, str(CHECKOUT / "manage.py"))
PATIENCE = int(os.environ.get("TEST_PATIENCE", "120"))


def eventually(condition, what="the condition", seconds=PATIENCE):
    """Wait until something is true, and return it. The limit only keeps a failure from hanging."""
    deadline, pause = time.monotonic() + seconds, 0.05
    while not (result := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}."
        time.sleep(pause := min(pause * 1.2, 0.5))  # asking often would slow what it waits for
    return result


class Library:
    def __init__(self, folder, program=PROGRAM, user=None, **environment):
        self.folder = Path(folder)
        self.program = program
        inherited = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith(("OPENDLIB_", "DJANGO_", "DATABASE_URL", "REDIS_URL"))
            and name != "PYTHONDONTWRITEBYTECODE"  # or every start would compile all the code
        }
        self.environment = {**inherited, "OPENDLIB_DATA": str(folder), **environment}
        self.options = {"env": self.environment, "cwd": "/", "text": True, "user": user}
        self.server = None
        self.log = self.folder.with_name(f"{self.folder.name}.log")

    def run(self, *arguments, **options):
        command = [*self.program, *map(str, arguments)]
        return subprocess.run(command, capture_output=True, timeout=600, **self.options | options)

    def spawn(self, *arguments, **options):
        return subprocess.Popen([*self.program, *map(str, arguments)], **self.options | options)

    def start(self, *arguments, port=0):
        with self.log.open("w") as log:
            self.server = self.spawn("serve", "--port", port, *arguments, stdout=log, stderr=log)
        eventually(lambda: "Ctrl-C" in self.output or self.server.poll() is not None, "serve")
        assert self.server.poll() is None, self.output
        self.url = re.search(r"running at (\S+)/", self.output)[1]
        if password := re.search(r"Password: (\S+)", self.output):
            self.password = password[1]

    def stop(self, how=signal.SIGINT):
        self.server.send_signal(how)
        return self.server.wait(PATIENCE)

    @contextmanager
    def serving(self, *arguments, port=0):
        try:
            self.start(*arguments, port=port)
            yield self
        finally:
            if self.server.poll() is None:
                self.stop()

    @property
    def output(self):
        return self.log.read_text()

    def get(self, path, **parameters):
        return httpx.get(self.url + path, params=parameters or None, timeout=60, trust_env=False)

    def search(self, words):
        return [hit["handle"] for hit in self.get("/api/v1/search", q=words).json()["results"]]

    def wait_until_searchable(self):
        healthy = {"status": "ok", "pending": 0}
        eventually(lambda: self.get("/healthz").json() == healthy, "the index")

    def processes(self):
        """Every live process of this library, whoever its parent now is."""
        found = []
        for process in psutil.process_iter():
            with suppress(psutil.Error):
                is_ours = process.environ().get("OPENDLIB_DATA") == str(self.folder)
                is_ours = is_ours or Path(process.cwd()).is_relative_to(self.folder)
                if is_ours and process.status() != psutil.STATUS_ZOMBIE:
                    found.append(process)
        return found

    def megabytes(self):
        """The proportional set size of all its processes, PostgreSQL's included."""
        total = 0
        for process in self.processes():
            with suppress(psutil.Error):
                total += process.memory_full_info().pss
        return total / 1024**2

    def kill_everything(self):
        while processes := self.processes():
            for process in processes:
                with suppress(psutil.Error):
                    process.kill()
        if self.server:
            self.server.wait()
