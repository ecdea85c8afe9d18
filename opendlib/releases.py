"""Refusing a library that this release could only damage."""

import re

from django.db.migrations.loader import MigrationLoader

from opendlib import __version__
from opendlib.errors import StartupError
from opendlib.folder import DataFolder

WAY_FORWARD = "Nothing was changed. Install that release or a later one"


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


def check_database(loader: MigrationLoader) -> None:
    """It may be shared with a node that has been upgraded."""
    if unknown := sorted(loader.applied_migrations.keys() - loader.graph.nodes.keys()):
        raise StartupError(
            f"The database was upgraded by a newer OpenDLib (it has {'.'.join(unknown[0])}). "
            f"{WAY_FORWARD}, or restore a backup from before the upgrade."
        )


def note_release(folder: DataFolder) -> None:
    folder.release.write_text(f"{__version__}\n")
