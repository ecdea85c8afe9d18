"""Sharing the servers between commands: the first in starts them, the last out stops them."""

import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager

from opendlib.embedded.postgres import Postgres
from opendlib.embedded.server import EmbeddedServer
from opendlib.embedded.valkey import Valkey
from opendlib.folder import DataFolder
from opendlib.signals import interrupts_ignored


class Services:
    """The servers that the environment does not supply."""

    def __init__(self, folder: DataFolder) -> None:
        self.folder = folder
        self.servers: list[EmbeddedServer] = []
        if not os.environ.get("DATABASE_URL"):
            self.servers.append(Postgres(folder))
        if not os.environ.get("REDIS_URL"):
            self.servers.append(Valkey(folder))

    def ensure_running(self) -> None:
        self.folder.link_sockets()
        with self._turn():
            for server in self.servers:
                server.ensure_running()

    @contextmanager
    def held(self) -> Iterator[None]:
        # Each user holds a shared lock, which the system releases even after kill -9.
        with (self.folder.run / "users.lock").open("a") as users:
            fcntl.flock(users, fcntl.LOCK_SH)
            try:
                self.ensure_running()
                yield
            finally:
                with interrupts_ignored(), self._turn():
                    fcntl.flock(users, fcntl.LOCK_UN)
                    try:
                        fcntl.flock(users, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    except BlockingIOError:
                        pass
                    else:
                        self._stop()

    def _stop(self) -> None:
        for server in self.servers:
            server.stop()
        if self.folder.sockets != self.folder.run:
            self.folder.sockets.unlink(missing_ok=True)

    @contextmanager
    def _turn(self) -> Iterator[None]:
        with (self.folder.run / "services.lock").open("a") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield
