"""Keeping each index level with the change log. Any process may do it, one at a time."""

import dataclasses
import fcntl
import itertools
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from django.conf import settings
from django.dispatch import Signal

from apps.index import checkpoint
from apps.index.copies import Copy, copy_of, following, instances_with_copies
from apps.index.search_indexes import MODEL_LABEL, DocumentIndex, shared_out
from apps.index.swapping import put_in_place
from apps.meta.queries import Map, the_map
from apps.meta.services import Kind
from apps.meta.setups import THE_REST
from apps.repository.changelog import Cursor
from apps.repository.queries.texts import published_files_awaiting_text

CHANGES_PER_READ, CHANGES_PER_COMMIT = 1000, 20_000
OWN = Copy()

index_grew, index_rebuilt = Signal(), Signal()


def pending() -> int:
    """How many changes cannot be found by search yet, in the index that is furthest behind."""
    # Texts first: one that is read in between then counts as a change instead of as nothing.
    texts = published_files_awaiting_text()
    return texts + max(map(lag_of, [OWN, *following(the_map())]))


def stranded(federation: Map) -> int:
    """How many changes wait because no Index instance that is to hold them takes changes in."""
    setup, lags = federation.setup, [0]
    authorities, languages = setup.named_authorities(Kind.INDEX), setup.named_languages
    for authority, language in itertools.product([*authorities, THE_REST], [*languages, THE_REST]):
        serving = [
            e
            for e in setup.of(Kind.INDEX)
            if e.authorities.has(authority) and e.languages.has(language)
        ]
        if serving and not any(federation.state_of(each).follows for each in serving):
            lags.append(min(lag_of(copy_of(each)) for each in serving))
    return max(lags)


def lag_of(copy: Copy) -> int:
    reached = _usable_checkpoint(copy)
    return reached.cursor.remaining() if reached else max(Cursor().remaining(), copy != OWN)


def catch_up(*, wait: bool = False, on_progress: Callable[[], None] = lambda: None) -> None:
    """The library's own index, and then every instance's that follows."""
    catch_up_one(OWN, wait=wait, on_progress=on_progress)
    for copy in following(the_map()):
        catch_up_one(copy, wait=wait, on_progress=on_progress)


def catch_up_one(
    copy: Copy, *, wait: bool = False, on_progress: Callable[[], None] = lambda: None
) -> None:
    """Index all that is new, from the start if the index is lost or is not this library's.

    If another process is at it, leave the work to that one, or with `wait` see it done.
    """
    goal = Cursor.at_end()
    # Checked again after the lock is released, for a change whose own nudge found it taken.
    while _is_behind(copy, goal):
        with _sole_writer(wait, copy.engine.path) as taken:
            if not taken:
                return
            _follow(copy, on_progress)
        if copy == OWN:
            index_grew.send(None)
        if not wait:
            goal = Cursor.at_end()


def tend_instances() -> None:
    """A commit for each in turn, so that one which is being built keeps no other waiting long."""
    folder = Path(settings.INSTANCES_FOLDER)
    if not (the_map().revision or folder.exists()):
        return
    with _sole_writer(wait=False, folder=folder) as is_busy:
        while is_busy:
            is_busy, goal = False, Cursor.at_end()
            for copy in (each for each in following(the_map()) if _is_behind(each, goal)):
                with _sole_writer(wait=False, folder=copy.engine.path) as taken:
                    is_busy |= taken and _follow(copy, lambda: None, commits=1)
            _drop_unused(folder)


def _drop_unused(folder: Path) -> None:
    used = {each.name for each in instances_with_copies(the_map())}
    for path in folder.glob("*/"):
        if path.is_dir() and path.name.removesuffix(".next") not in used:
            with _sole_writer(wait=False, folder=path) as taken:
                if taken:
                    shutil.rmtree(path)


def rebuild(on_progress: Callable[[float], None] = lambda done: None, copy: Copy = OWN) -> None:
    """Build a second index beside the one in use, and exchange them when it has caught up."""
    successor = dataclasses.replace(copy, is_successor=True)
    total, path = max(Cursor.at_end().position, 1), successor.engine.path

    def report() -> None:
        reached = successor.reached()
        on_progress(reached.cursor.position / total if reached else 0)

    with _sole_writer(wait=True, folder=path):
        checkpoint.forget(path)
        _follow(successor, report)
        with _sole_writer(wait=True, folder=copy.engine.path):
            _follow(successor, report)
            put_in_place(path, copy.engine.path)
        shutil.rmtree(path)


@contextmanager
def held_still(copy: Copy) -> Iterator[checkpoint.Checkpoint | None]:
    """Nothing writes to it meanwhile. None if it cannot be used."""
    with _sole_writer(wait=True, folder=copy.engine.path):
        yield _usable_checkpoint(copy)


def _is_behind(copy: Copy, goal: Cursor) -> bool:
    now = _usable_checkpoint(copy)
    return now is None or now.cursor.position < goal.position


def _usable_checkpoint(copy: Copy) -> checkpoint.Checkpoint | None:
    reached = copy.reached()
    return reached if reached and reached.cursor.is_in_log() and copy.engine.is_intact() else None


@contextmanager
def _sole_writer(wait: bool, folder: Path | None = None) -> Iterator[bool]:
    file = Path(f"{folder or settings.INDEX_FOLDER}.lock")
    file.parent.mkdir(mode=0o700, exist_ok=True)
    with file.open("a") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
            taken = True
        except BlockingIOError:
            taken = False
        yield taken


def _follow(copy: Copy, on_progress: Callable[[], None], commits: int | None = None) -> bool:
    """To the log's end, or for so many commits. Returns whether there was anything to do."""
    engine, index, reached = copy.engine, DocumentIndex(), _usable_checkpoint(copy)
    cursor, is_complete = (reached.cursor, reached.is_complete) if reached else (Cursor(), False)
    if reached is None:
        checkpoint.forget(engine.path)
        engine.clear()
    end, start = Cursor.at_end(), cursor
    with engine.writing():
        for _ in itertools.islice(itertools.count(), commits):
            before, cursor = cursor, _apply_some(copy, index, cursor)
            is_complete = is_complete or cursor.position >= end.position
            checkpoint.save(
                cursor, is_complete=is_complete, folder=engine.path, variant=copy.variant
            )
            on_progress()
            if cursor == before:
                break
    return cursor != start


def _apply_some(copy: Copy, index: DocumentIndex, start: Cursor) -> Cursor:
    """One commit. The engine works on one part while the next is read."""
    engine, cursor, size = copy.engine, start, min(CHANGES_PER_READ, CHANGES_PER_COMMIT)
    has_changed = False
    for _ in range(CHANGES_PER_COMMIT // size):
        ids, cursor = cursor.read(size)
        if not ids:
            break
        # Documents are indexed as they are now, so a change applied twice does no harm.
        held, absent = shared_out(ids, copy)
        for pk in absent:
            engine.remove(f"{MODEL_LABEL}.{pk}", commit=False)
        engine.update(index, held, commit=False)
        has_changed = has_changed or bool(held or absent)
    if has_changed:
        engine.update(index, [], commit=True)
    return cursor
