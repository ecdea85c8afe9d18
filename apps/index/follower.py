"""Keeping the index level with the change log. Any process may do it, one at a time."""

import fcntl
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.conf import settings
from django.dispatch import Signal
from haystack import connections

from apps.index import checkpoint
from apps.index.matching import backend
from apps.index.search_indexes import MODEL_LABEL, DocumentIndex, indexables
from apps.index.swapping import put_in_place
from apps.repository.changelog import Cursor
from apps.repository.queries.texts import published_files_awaiting_text

CHANGES_PER_READ, CHANGES_PER_COMMIT = 1000, 20_000
SUCCESSOR = "successor"  # the connection on which an index is rebuilt

index_grew = Signal()


def pending() -> int:
    """How many changes cannot be found by search yet."""
    # Texts first: one that is read in between then counts as a change instead of as nothing.
    texts = published_files_awaiting_text()
    reached = _usable_checkpoint(backend())
    return texts + (reached.cursor if reached else Cursor()).remaining()


def catch_up(*, wait: bool = False, on_progress: Callable[[], None] = lambda: None) -> None:
    """Index all that is new, from the start if the index is lost or is not this library's.

    If another process is at it, leave the work to that one, or with `wait` see it done.
    """
    goal = Cursor.at_end()
    # Checked again after the lock is released, for a change whose own nudge found it taken.
    while not (now := _usable_checkpoint(backend())) or now.cursor.position < goal.position:
        with _sole_writer(wait) as taken:
            if not taken:
                return
            _follow(backend(), on_progress)
        index_grew.send(None)
        if not wait:
            goal = Cursor.at_end()


def rebuild(on_progress: Callable[[float], None] = lambda done: None) -> None:
    """Build a second index beside the one in use, and exchange them when it has caught up."""
    successor, total = connections[SUCCESSOR].get_backend(), max(Cursor.at_end().position, 1)

    def report() -> None:
        reached = checkpoint.load(successor.path)
        on_progress(reached.cursor.position / total if reached else 0)

    with _sole_writer(wait=True, folder=successor.path):
        checkpoint.forget(successor.path)
        _follow(successor, report)
        with _sole_writer(wait=True):
            _follow(successor, report)
            put_in_place(successor.path, backend().path)
        shutil.rmtree(successor.path)


def _usable_checkpoint(engine: Any) -> checkpoint.Checkpoint | None:
    reached = checkpoint.load(engine.path)
    return reached if reached and reached.cursor.is_in_log() and engine.is_intact() else None


@contextmanager
def _sole_writer(wait: bool, folder: Path | None = None) -> Iterator[bool]:
    with Path(f"{folder or settings.INDEX_FOLDER}.lock").open("a") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
            taken = True
        except BlockingIOError:
            taken = False
        yield taken


def _follow(engine: Any, on_progress: Callable[[], None]) -> None:
    index, reached = DocumentIndex(), _usable_checkpoint(engine)
    cursor, is_complete = (reached.cursor, reached.is_complete) if reached else (Cursor(), False)
    if reached is None:
        checkpoint.forget(engine.path)
        engine.clear()
    end = Cursor.at_end()
    with engine.writing():
        while True:
            before, cursor = cursor, _apply_some(engine, index, cursor)
            is_complete = is_complete or cursor.position >= end.position
            checkpoint.save(cursor, is_complete=is_complete, folder=engine.path)
            on_progress()
            if cursor == before:
                return


def _apply_some(engine: Any, index: DocumentIndex, start: Cursor) -> Cursor:
    """One commit. The engine works on one part while the next is read."""
    cursor, size = start, min(CHANGES_PER_READ, CHANGES_PER_COMMIT)
    for _ in range(CHANGES_PER_COMMIT // size):
        ids, cursor = cursor.read(size)
        if not ids:
            break
        # Documents are indexed as they are now, so a change applied twice does no harm.
        published = indexables(ids)
        for pk in ids - {document.pk for document in published}:
            engine.remove(f"{MODEL_LABEL}.{pk}", commit=False)
        engine.update(index, published, commit=False)
    if cursor != start:
        engine.update(index, [], commit=True)
    return cursor
