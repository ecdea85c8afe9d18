"""The data folder, which holds everything that one library stores."""

import hashlib
import os
import re
import secrets
import shutil
import socket
import stat
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from opendlib.errors import StartupError

DEFAULT_NAME = "opendlib-data"
# A socket's path may have 103 bytes on macOS and 107 on Linux; this leaves room for its name.
# It also travels inside URLs and comma-separated settings, so only plain characters will do.
USABLE_SOCKET_FOLDER = re.compile(r"[A-Za-z0-9_./-]{1,85}")


@dataclass(frozen=True)
class DataFolder:
    root: Path

    @classmethod
    def from_environment(cls) -> "DataFolder":
        return cls(Path(os.environ.get("OPENDLIB_DATA") or DEFAULT_NAME).expanduser().resolve())

    @property
    def files(self) -> Path:
        return self.root / "files"

    @property
    def postgres(self) -> Path:
        return self.root / "postgres"

    @property
    def index(self) -> Path:
        return self.root / "index"

    @property
    def logs(self) -> Path:
        return self.root / "logs"

    @property
    def run(self) -> Path:
        return self.root / "run"

    @property
    def scratch(self) -> Path:
        return self.root / "tmp"

    @property
    def secret_key_file(self) -> Path:
        return self.root / "secret.key"

    @property
    def release(self) -> Path:
        return self.root / "release"

    @property
    def unfinished_restore(self) -> Path:
        return self.root / "restore-unfinished"

    @property
    def has_been_used(self) -> bool:
        return any(each.exists() for each in (self.release, self.postgres, self.unfinished_restore))

    @property
    def node(self) -> str:
        """Its name among the folders, on any machines, that share a database."""
        place = os.fsencode(f"{socket.gethostname()} {self.root}")
        return f"node-{hashlib.sha256(place).hexdigest()[:12]}"

    @property
    def sockets(self) -> Path:
        """The path by which sockets in `run` are reached: itself, or a short link to it."""
        if USABLE_SOCKET_FOLDER.fullmatch(str(self.run)):
            return self.run
        digest = hashlib.sha256(os.fsencode(self.root)).hexdigest()[:16]
        # Not TMPDIR: every process must arrive at the same path.
        return Path(f"/tmp/opendlib-{os.geteuid()}") / digest

    def secret_key(self) -> str:
        """The generated key, or nothing if the folder has not been prepared."""
        try:
            return self.secret_key_file.read_text().strip()
        except OSError:
            return ""

    def prepare(self) -> None:
        """Create whatever is missing. Several processes may do so at once."""
        try:
            self.root.mkdir(mode=0o700, parents=True, exist_ok=True)
            for folder in (self.files, self.logs, self.run, self.scratch):
                folder.mkdir(mode=0o700, exist_ok=True)
            # The sockets in here ask for no password.
            self.run.chmod(0o700)
            self._offer_secret_key()
            self.link_sockets()
        except OSError as error:
            raise StartupError(
                f"Cannot write to the data folder {self.root} ({error.strerror}). "
                "Make it writable, or set OPENDLIB_DATA to a folder that is."
            ) from error

    def sweep(self) -> None:
        """What a killed process was writing. A day is longer than any command keeps one idle."""
        for path in (*self.files.glob(".incoming-*"), *self.scratch.glob("tmp*")):
            with suppress(OSError):
                if time.time() - path.stat().st_mtime > 86_400:
                    shutil.rmtree(path) if path.is_dir() else path.unlink()

    def link_sockets(self) -> None:
        link = self.sockets
        if link == self.run:
            return
        link.parent.mkdir(mode=0o700, exist_ok=True)
        found = link.parent.lstat()
        if found.st_uid != os.geteuid() or not stat.S_ISDIR(found.st_mode) or found.st_mode & 0o77:
            raise StartupError(
                f"{link.parent} is not a private folder of yours. Remove it, or set "
                "OPENDLIB_DATA to a short path without spaces."
            )
        try:
            link.symlink_to(self.run)
        except FileExistsError:
            return

    def _offer_secret_key(self) -> None:
        # Linking a finished file never shows half a key, and never replaces one.
        with tempfile.NamedTemporaryFile("w", dir=self.root) as draft:
            if self.secret_key_file.exists():
                return
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            os.fsync(draft.fileno())
            try:
                os.link(draft.name, self.secret_key_file)
            except FileExistsError:
                return
