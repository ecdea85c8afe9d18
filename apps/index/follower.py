"""Keeping the index level with the change log. Any process may do it, one at a time."""

import fcntl
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.conf import settings
from haystack import connections

from apps.index import checkpoint
from apps.index.search_indexes import MODEL_LABEL, DocumentIndex, indexables
from apps.repository.changelog import Cursor
from apps.repository.queries.texts import published_files_awaiting_text

CHANGES_PER_COMMIT = 5000


def pending() -> int:
    """How many changes cannot be found by search yet."""
    # Texts first: one that is read in between then counts as a change instead of as nothing.
    texts = published_files_awaiting_text()
    reached = _usable_checkpoint()
    return texts + (reached.cursor if reached else Cursor()).remaining()


def catch_up(*, wait: bool = False, on_progress: Callable[[], None] = lambda: None) -> None:
    """Index all that is new, from the start if the index is lost or is not this library's.

    If another process is at it, leave the work to that one, or with `wait` see it done.
    """
    goal = Cursor.at_end()
    # Checked again after the lock is released, for a change whose own nudge found it taken.
    while (reached := _usable_checkpoint()) is None or reached.cursor.position < goal.position:
        with _sole_writer(wait) as taken:
            if not taken:
                return
            _follow(on_progress)
        if not wait:
            goal = Cursor.at_end()


def _backend() -> Any:
    return connections["default"].get_backend()


def _usable_checkpoint() -> checkpoint.Checkpoint | None:
    reached = checkpoint.load()
    return reached if reached and reached.cursor.is_in_log() and _backend().is_intact() else None


@contextmanager
def _sole_writer(wait: bool) -> Iterator[bool]:
    with Path(f"{settings.INDEX_FOLDER}.lock").open("a") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
            taken = True
        except BlockingIOError:
            taken = False
        yield taken


def _follow(on_progress: Callable[[], None]) -> None:
    backend, index = _backend(), DocumentIndex()
    reached = _usable_checkpoint()
    cursor, is_complete = (reached.cursor, reached.is_complete) if reached else (Cursor(), False)
    if reached is None:
        checkpoint.forget()
        backend.clear()
    end = Cursor.at_end()
    with backend.writing():
        while True:
            ids, cursor = cursor.read(CHANGES_PER_COMMIT)
            if ids:
                # Documents are indexed as they are now, so a change applied twice does no harm.
                published = indexables(ids)
                for pk in ids - {document.pk for document in published}:
                    backend.remove(f"{MODEL_LABEL}.{pk}", commit=False)
                backend.update(index, published)
            is_complete = is_complete or cursor.position >= end.position
            checkpoint.save(cursor, is_complete=is_complete)
            on_progress()
            if not ids:
                return
