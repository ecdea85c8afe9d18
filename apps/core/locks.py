"""PostgreSQL advisory locks. They reach across machines and end with their holder."""

import enum
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TypeAlias

from django.db import Error, connection

# The first half of each key ("ODLb"), which keeps ours apart from other programs'.
NAMESPACE = 0x4F444C62


class Lock(enum.IntEnum):
    MIGRATION = 1
    CHANGE_LOG = 2
    TEXT_EXTRACTION = 3
    CONVERSION = 4
    COLLECTIONS = 5
    FORMATS = 6
    IMPORTS = 7
    HARVESTS = 8
    DUPLICATES = 9
    FEDERATION = 10
    AUTHORITIES = 11
    WATCH = 12
    THESAURI = 13
    LEARNING = 14
    ALERTS = 15
    HISTORIES = 16
    RECOMMENDING = 17
    REVIEW = 18
    DOIS = 19
    BACKUP = 20
    CHECKING = 21


class Family(enum.IntEnum):
    """Of locks that are each on one row. The value is the first half of their keys."""

    FILE = NAMESPACE + 1
    IMPORT = NAMESPACE + 2
    HARVEST = NAMESPACE + 3
    MEDIA_MACHINE = NAMESPACE + 4
    RECORDING = NAMESPACE + 5


Key: TypeAlias = Lock | tuple[Family, int]


def lock_until_commit(lock: Key) -> None:
    _call("pg_advisory_xact_lock", lock)


def share_until_commit(lock: Key) -> bool:
    """With others who share it. False if someone has it alone."""
    return _call("pg_try_advisory_xact_lock_shared", lock)


@contextmanager
def session_lock(lock: Key, *, wait: bool = True) -> Iterator[bool]:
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


def is_any_held(family: Family) -> bool:
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT 1 FROM pg_locks JOIN pg_database ON pg_database.oid = database"
            " WHERE locktype = 'advisory' AND classid = %s AND datname = current_database()",
            [int(family)],
        )
        return cursor.fetchone() is not None


def _call(function: str, lock: Key) -> bool:
    halves = (NAMESPACE, lock) if isinstance(lock, Lock) else lock
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {function}(%s, %s)", list(map(int, halves)))
        return bool(cursor.fetchone()[0])


def lock_file_until_commit(sha256: str) -> None:
    """Keeps the storing of a file and its erasure apart."""
    lock_until_commit((Family.FILE, int(sha256[:7], 16)))
