"""PostgreSQL advisory locks. They reach across machines and end with their holder."""

import enum
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.db import Error, connection

# The first half of each key ("ODLb"), which keeps ours apart from other programs'.
NAMESPACE = 0x4F444C62


class Lock(enum.IntEnum):
    MIGRATION = 1
    CHANGE_LOG = 2
    TEXT_EXTRACTION = 3
    CONVERSION = 4
    COLLECTIONS = 5


def lock_until_commit(lock: Lock) -> None:
    _call("pg_advisory_xact_lock", lock)


@contextmanager
def session_lock(lock: Lock, *, wait: bool = True) -> Iterator[bool]:
    """Hold a lock across transactions. Yields whether it was taken."""
    if wait:
        _call("pg_advisory_lock", lock)
    taken = wait or _call("pg_try_advisory_lock", lock)
    try:
        yield taken
    finally:
        if taken:
            with suppress(Error):  # a lost connection has released it already
                _call("pg_advisory_unlock", lock)


def _call(function: str, lock: Lock) -> bool:
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {function}(%s, %s)", [NAMESPACE, int(lock)])
        return bool(cursor.fetchone()[0])


def lock_file_until_commit(sha256: str) -> None:
    """Keeps the storing of a file and its erasure apart."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(%s, %s)", [NAMESPACE + 1, int(sha256[:7], 16)])
