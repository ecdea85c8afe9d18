"""Dumping and loading the database, by PostgreSQL's own programs."""

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from django.db import connection
from psycopg.conninfo import make_conninfo
from psycopg.pq import Conninfo

from opendlib.embedded.postgres import binaries
from opendlib.errors import StartupError

CHUNK_BYTES = 1024**2
# pg_restore writes this whatever the server is, and one before version 17 refuses it.
_TOO_NEW = b"SET transaction_timeout = 0;\n"


def dumped(snapshot: str) -> Iterator[bytes]:
    options = ("--format=custom", "--compress=1", f"--snapshot={snapshot}")
    with _running(_client("pg_dump", *options), stdout=subprocess.PIPE) as dump:
        while chunk := dump.stdout.read(CHUNK_BYTES):
            yield chunk


def load(dump: Path) -> None:
    """All of it or nothing."""
    writing = [str(binaries() / "pg_restore"), "--no-owner", "--no-acl", "--file=-", str(dump)]
    loading = _client("psql", "-X", "--single-transaction", "--set=ON_ERROR_STOP=1", "--file=-")
    with (
        _running(loading, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) as psql,
        suppress(BrokenPipeError),  # psql has given up, and says why
        _running(writing, stdout=subprocess.PIPE) as script,
    ):
        psql.stdin.write(script.stdout.read(CHUNK_BYTES).replace(_TOO_NEW, b"", 1))
        shutil.copyfileobj(script.stdout, psql.stdin, CHUNK_BYTES)


def _client(name: str, *options: str) -> list[str]:
    known = {each.keyword.decode() for each in Conninfo.get_defaults()} - {"password"}
    plain = {name: v for name, v in connection.get_connection_params().items() if name in known}
    return [_program(name), f"--dbname={make_conninfo(**plain)}", "--no-password", *options]


def _program(name: str) -> str:
    """Ours cannot speak TLS, so for an outside server the system's is used if it can be."""
    if os.environ.get("DATABASE_URL") and (theirs := shutil.which(name)):
        versions = (
            subprocess.run([each, "--version"], capture_output=True, text=True).stdout
            for each in (theirs, binaries() / name)
        )
        major, ours = (int(m[0]) if (m := re.search(r"\d+", each)) else 0 for each in versions)
        # psql must understand the script that our pg_restore writes.
        least = ours if name == "psql" else connection.pg_version // 10_000  # type: ignore[attr-defined]
        if least <= major <= ours:
            return theirs
    return str(binaries() / name)


@contextmanager
def _running(command: list[str], **streams: Any) -> Iterator[Any]:
    password = {"PGPASSWORD": connection.settings_dict["PASSWORD"] or ""}
    with tempfile.TemporaryFile() as messages:
        process = subprocess.Popen(command, env=os.environ | password, stderr=messages, **streams)
        try:
            yield process
        except BaseException:
            process.kill()  # before its input ends, or psql would commit a part
            raise
        finally:
            for stream in filter(None, (process.stdin, process.stdout)):
                with suppress(BrokenPipeError):
                    stream.close()
            process.wait()
        if process.returncode:
            raise StartupError(f"{Path(command[0]).name} failed: {_last_words(messages)}")


def _last_words(messages: IO[bytes]) -> str:
    messages.seek(0)
    return " ".join(messages.read().decode(errors="replace").split())[-500:]
