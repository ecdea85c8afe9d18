"""The change log, which the index and every other copy of the catalogue follow.

A transaction that changes documents first takes one lock, and keeps it until it commits. So
positions and times rise in commit order, and a follower that has seen one entry has seen all
before it. The price is one writer at a time: slow work belongs before `writing`, not inside.
"""

import datetime
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from django.db import connection, transaction
from django.db.models import BooleanField, QuerySet
from django.db.models.expressions import RawSQL
from django.dispatch import Signal

from apps.core import locks
from apps.core.bulk import copy_in
from apps.core.prepared import Given, prepared
from apps.metadata.record import Record
from apps.registry.actors import Actor
from apps.repository.models import Change
from apps.repository.models.changes import MAY_CONCEAL

# Sent inside the transaction; receivers use `nudge`, which waits for the commit.
log_grew = Signal()


@dataclass
class Writer:
    actor: Actor
    now: datetime.datetime
    entries: list[dict[str, Any]] = field(default_factory=list)

    def add(
        self, document_id: int, kind: Change.Kind, note: str = "", replaced: Record | None = None
    ) -> None:
        self.entries.append(
            {
                "document_id": document_id,
                "kind": str(kind),
                "at": self.now,
                "user_id": self.actor.user_id,
                "note": note,
                "replaced_record": replaced.to_json().decode() if replaced else None,
            }
        )


@contextmanager
def writing(actor: Actor) -> Iterator[Writer]:
    """A transaction in which documents may change. It can be nested."""
    with transaction.atomic():
        locks.lock_until_commit(locks.Lock.CHANGE_LOG)
        writer = Writer(actor, _next_time())
        yield writer
        if writer.entries:
            copy_in(Change, writer.entries)
            log_grew.send(Change)


def _next_time() -> datetime.datetime:
    # The database's clock, which all nodes share, and never backwards even if it is set back.
    return _time(
        "SELECT GREATEST(clock_timestamp(), (SELECT at + interval '1 microsecond'"
        " FROM repository_change ORDER BY id DESC LIMIT 1))"
    )


def settled_time() -> datetime.datetime:
    """A time such that every change that cannot be seen yet will be dated at or after it.

    It is now, unless a writer is at work: then it is when that writer began.
    """
    return _time(
        "SELECT LEAST(statement_timestamp(), min(xact_start))"
        " FROM pg_locks JOIN pg_stat_activity USING (pid)"
        " WHERE locktype = 'advisory' AND classid = %s AND objid = %s"
        " AND datname = current_database()",
        locks.NAMESPACE,
        int(locks.Lock.CHANGE_LOG),
    )


def _time(sql: str, *parameters: int) -> datetime.datetime:
    with connection.cursor() as cursor:
        cursor.execute(sql, parameters)
        time: datetime.datetime = cursor.fetchone()[0]
        return time


@dataclass(frozen=True)
class Cursor:
    """How far a follower has come. The time tells this log from another library's."""

    position: int = 0
    at: datetime.datetime | None = None

    @classmethod
    def at_end(cls) -> "Cursor":
        return next((cls(*last) for last in _last_change()), cls())

    def is_in_log(self) -> bool:
        return self.at is None or Change.objects.filter(pk=self.position, at=self.at).exists()

    def remaining(self) -> int:
        return Change.objects.filter(pk__gt=self.position).count()

    def read(self, limit: int) -> tuple[set[int], "Cursor"]:
        """The ids of the documents in the next entries, and the cursor after those."""
        later = Change.objects.filter(pk__gt=self.position).order_by("pk")
        entries = list(later.values_list("pk", "at", "document_id")[:limit])
        if not entries:
            return set(), self
        return {document_id for *_, document_id in entries}, Cursor(*entries[-1][:2])

    def possibly_concealed(self) -> list[int]:
        """Documents of which the follower's copy may show more than is now allowed."""
        return [document_id for (document_id,) in _concealed_after(self.position)]


@prepared
def _last_change() -> QuerySet[Any, Any]:
    return Change.objects.order_by("-pk").values_list("pk", "at")[:1]


@prepared
def _concealed_after() -> QuerySet[Any, Any]:
    # The kinds are part of the text, so that the one plan can use their partial index.
    kinds = ", ".join(f"'{kind}'" for kind in MAY_CONCEAL)
    concealing = RawSQL(f"kind IN ({kinds})", [], BooleanField())
    return Change.objects.filter(concealing, pk__gt=Given()).values_list("document_id")
