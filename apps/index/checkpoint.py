"""How far the index has followed the change log.

It lies inside the index's folder, so it is lost, copied and restored with what it describes.
"""

from pathlib import Path

import msgspec
from django.conf import settings

from apps.index.configuration import configuration
from apps.repository.changelog import Cursor

# Raise it when the same document would be indexed differently: the index is then rebuilt.
LAYOUT = 6


class Checkpoint(msgspec.Struct):
    layout: str
    cursor: Cursor
    is_complete: bool  # False from the start of a rebuild until it has reached the log's end


def _layout(variant: str) -> str:
    return f"{LAYOUT} {configuration().digest}{variant}"


def _file(folder: Path | None) -> Path:
    return (folder or Path(settings.INDEX_FOLDER)) / "checkpoint.json"


def load(folder: Path | None = None, variant: str = "") -> Checkpoint | None:
    """None if there is no index that this release and this configuration can use."""
    try:
        checkpoint = msgspec.json.decode(_file(folder).read_bytes(), type=Checkpoint)
    except (OSError, msgspec.DecodeError):
        return None
    return checkpoint if checkpoint.layout == _layout(variant) else None


def save(
    cursor: Cursor, *, is_complete: bool, folder: Path | None = None, variant: str = ""
) -> None:
    # Not synced: after a power cut an older checkpoint only repeats work, and none rebuilds.
    draft = _file(folder).with_suffix(".new")
    draft.write_bytes(msgspec.json.encode(Checkpoint(_layout(variant), cursor, is_complete)))
    draft.replace(_file(folder))


def forget(folder: Path) -> None:
    _file(folder).unlink(missing_ok=True)
