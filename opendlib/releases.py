"""Refusing a library that this release could only damage."""

import os
import re

from django.db.migrations.loader import MigrationLoader

from opendlib import __version__
from opendlib.errors import StartupError
from opendlib.folder import DataFolder

WAY_FORWARD = "Nothing was changed. Install that release or a later one"
NO_DATABASE = (
    "Put it back, set DATABASE_URL to where it is, or restore a backup into a new data folder."
)


def is_newer(release: str) -> bool:
    def numbers(text: str) -> list[int]:
        return list(map(int, re.findall(r"\d+", text)[:3]))

    return numbers(release) > numbers(__version__)


def check_folder(folder: DataFolder) -> None:
    if folder.unfinished_restore.exists():
        raise StartupError(
            f"A restore into {folder.root} did not finish. Delete the folder, and restore again."
        )
    if folder.release.exists() and is_newer(release := folder.release.read_text().strip()):
        raise StartupError(
            f"The library in {folder.root} was last opened by OpenDLib {release}, and this is "
            f"{__version__}. {WAY_FORWARD}, or restore a backup from before the upgrade."
        )
    is_built_in = not os.environ.get("DATABASE_URL")
    if is_built_in and folder.release.exists() and not any(folder.postgres.glob("*")):
        raise StartupError(f"The library's database, {folder.postgres}, is missing. {NO_DATABASE}")


def check_database(loader: MigrationLoader, folder: DataFolder) -> None:
    """It may be shared with a node that has been upgraded, or be the wrong one."""
    if not loader.applied_migrations and any(folder.files.glob("*/*/*")):
        raise StartupError(f"The database is empty, but {folder.files} is not. {NO_DATABASE}")
    if unknown := sorted(loader.applied_migrations.keys() - loader.graph.nodes.keys()):
        raise StartupError(
            f"The database was upgraded by a newer OpenDLib (it has {'.'.join(unknown[0])}). "
            f"{WAY_FORWARD}, or restore a backup from before the upgrade."
        )


def note_release(folder: DataFolder) -> None:
    folder.release.write_text(f"{__version__}\n")
