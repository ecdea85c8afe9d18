"""A backup of one moment, while the library goes on."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import msgspec
from django.conf import settings
from django.db import connection, transaction
from django.utils import timezone
from rich.progress import Progress

from apps.core.locks import Lock, session_lock
from apps.registry.queries import the_library
from apps.repository.actions import finish_erasures
from apps.repository.changelog import Cursor
from apps.repository.files import store
from apps.repository.models import StoredFile
from opendlib import __version__
from opendlib.backups import database
from opendlib.backups.bag import FILES, SETTINGS, Bag, Facts
from opendlib.errors import StartupError


class Saved(NamedTuple):
    files: int
    copied: int
    size: int
    lacking: list[str]


def back_up(path: Path, bars: Progress, *, thorough: bool = False) -> Saved:
    """`thorough` also reads the files that it holds already, and replaces any that has rotted."""
    bag, library = Bag(path), the_library().created_at.isoformat()
    _must_be_a_place(path)
    path.mkdir(mode=0o700, parents=True, exist_ok=True)
    with bag.locked(to_write=True):
        _must_be_its_own(bag, library)
        bag.begin()
        # No file leaves the store meanwhile, so all that the dump names can be copied.
        with session_lock(Lock.BACKUP):
            made_at, dumping = timezone.now(), bars.add_task("Database", total=None)
            dated = f"data/{made_at:%Y%m%dT%H%M%S.%f}"
            manifest, sizes, last_change = _dump(bag, f"{dated}/database.dump")
            bars.update(dumping, total=1, completed=1)
            copied, lacking = 0, []
            for sha256, size in bars.track(sizes, description="Files"):
                name = FILES + store.storage_name(sha256)
                if not (bag.holds(name, sha256) if thorough else _has_size(path / name, size)):
                    if bag.write(name, _content(sha256), wanted=sha256) != sha256:
                        lacking.append(sha256)
                        continue
                    copied += 1
                manifest[name] = sha256
        for each in SETTINGS:
            if (file := settings.DATA_FOLDER.root / each).exists():
                manifest[f"{dated}/{each}"] = bag.write(f"{dated}/{each}", [file.read_bytes()])
        facts = Facts(__version__, library, made_at, len(manifest) + 1, lacking, last_change)
        name = f"{dated}/library.json"
        manifest[name] = bag.write(name, [msgspec.json.encode(facts)])
        size = bag.commit(manifest, made_at)
    finish_erasures()
    return Saved(len(sizes) - len(lacking), copied, size, lacking)


def _must_be_a_place(path: Path) -> None:
    if path.exists() and not path.is_dir():
        raise StartupError(f"{path} is a file. Name a folder.")
    if path.resolve().is_relative_to(settings.DATA_FOLDER.root):
        raise StartupError(f"{path} is inside the data folder, and would be lost with it.")


def _must_be_its_own(bag: Bag, library: str) -> None:
    """A backup drops whatever the library lacks, so any doubt is a refusal."""
    moments = list(bag.moments())
    if not bag.is_ours and any(each.name != "lost+found" for each in bag.root.iterdir()):
        why = "is neither empty nor a backup"
    elif bag.was_finished and not moments:
        why = "is a damaged backup that no longer says whose it is"
    elif any(each.library != library for each in moments):
        why = "is the backup of another library, which this would replace"
    elif not all(each.last_change.is_in_log() for each in moments):
        why = "has changes that this library lacks, as an older copy would"
    else:
        return
    raise StartupError(f"{bag.root} {why}. Check OPENDLIB_DATA, or name another folder.")


@transaction.atomic
def _dump(bag: Bag, name: str) -> tuple[dict[str, str], list[tuple[str, int]], Cursor]:
    """The manifest so far, and the database's files and last change at that very moment."""
    with connection.cursor() as cursor:
        cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        cursor.execute("SELECT pg_export_snapshot()")
        snapshot = cursor.fetchone()[0]
    sizes = list(StoredFile.objects.order_by("pk").values_list("pk", "size"))
    return {name: bag.write(name, database.dumped(snapshot))}, sizes, Cursor.at_end()


def _has_size(path: Path, size: int) -> bool:
    return path.is_file() and path.stat().st_size == size


def _content(sha256: str) -> Iterator[bytes]:
    """It ends early if the file cannot be read, and so has the wrong digest."""
    with suppress(OSError), store.open_file(sha256) as file:
        while chunk := file.read(store.CHUNK_BYTES):
            yield chunk
