"""From a backup to a library. Everything is checked before anything is written."""

import os
import shutil
from collections.abc import Collection, Mapping
from pathlib import Path

from django.conf import settings
from django.db import connection
from rich.progress import Progress

from apps.repository.actions.files import keep_bytes
from apps.repository.files import store
from apps.transfer.terminal import show_indexing
from opendlib import __version__, releases
from opendlib.backups import database
from opendlib.backups.bag import FILES, SETTINGS, Bag, Damaged, Facts, named
from opendlib.errors import StartupError
from opendlib.folder import DataFolder
from opendlib.startup import check_outside_servers, migrate, open_library

MOST_NAMED = 5


def check(bag: Bag, bars: Progress) -> tuple[dict[str, str], Facts]:
    manifest = bag.manifest()
    facts = bag.facts(manifest)
    if releases.is_newer(facts.release):
        raise StartupError(
            f"The backup was made by OpenDLib {facts.release}, and this is {__version__}. "
            f"{releases.WAY_FORWARD}."
        )
    entries = bars.track(list(manifest.items()), description="Checking")
    if wrong := [name for name, digest in entries if not bag.holds(name, digest)]:
        raise Damaged(
            f"The backup is damaged, and nothing was changed. Missing or altered ({len(wrong)}): "
            f"{', '.join(wrong[:MOST_NAMED])}. If its library still stands, "
            "`opendlib backup --thorough` there mends it."
        )
    return manifest, facts


def restore(bag: Bag, bars: Progress) -> Facts:
    folder: DataFolder = settings.DATA_FOLDER
    _must_be_empty(folder)
    manifest, facts = check(bag, bars)
    folder.root.mkdir(mode=0o700, parents=True, exist_ok=True)
    for each in SETTINGS:
        if name := named(manifest, each):
            shutil.copy(bag.root / name, folder.root / each)
    folder.prepare()
    with open_library(upgrade=False):
        folder.unfinished_restore.touch()
        _copy_files(bag, manifest, bars)
        loading = bars.add_task("Database", total=None)
        database.load(bag.root / named(manifest, "database.dump"))
        migrate()
        with connection.cursor() as cursor:
            cursor.execute("ANALYZE")
        bars.update(loading, total=1, completed=1)
        folder.unfinished_restore.unlink()
        show_indexing(bars)
    return facts


def _must_be_empty(folder: DataFolder) -> None:
    if folder.root.exists() and any(e.name != "lost+found" for e in folder.root.iterdir()):
        raise StartupError(
            f"{folder.root} is not empty. Nothing was changed: set OPENDLIB_DATA to a new one."
        )
    check_outside_servers()
    if os.environ.get("DATABASE_URL") and connection.introspection.table_names():
        raise StartupError("The database at DATABASE_URL is not empty, and nothing was changed.")


def _copy_files(bag: Bag, manifest: Mapping[str, str], bars: Progress) -> None:
    names = [each for each in manifest if each.startswith(FILES)]
    for name in bars.track(names, description="Files"):
        with (bag.root / name).open("rb") as file:
            store.put(manifest[name], file)


def mend(path: Path, digests: Collection[str]) -> list[str]:
    """Puts back those of the library's files that a backup has whole, and returns them."""
    bag, mended = Bag(path), []
    if not bag.is_ours:
        raise StartupError(f"There is no backup in {path}.")
    for sha256 in digests:
        if bag.holds(name := FILES + store.storage_name(sha256), sha256):
            with (path / name).open("rb") as file:
                mended.append(keep_bytes(file).pk)
    return mended
