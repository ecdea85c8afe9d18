"""How far the index has followed the change log.

It lies inside the index's folder, so it is lost, copied and restored with what it describes.
"""

from pathlib import Path

import msgspec
from django.conf import settings

from apps.repository.changelog import Cursor

# Raise it when the same document would be indexed differently: the index is then rebuilt.
LAYOUT = 1


class Checkpoint(msgspec.Struct):
    layout: int
    cursor: Cursor
    is_complete: bool  # False from the start of a rebuild until it has reached the log's end


def _file() -> Path:
    return Path(settings.INDEX_FOLDER) / "checkpoint.json"


def load() -> Checkpoint | None:
    """None if there is no index that this release can use."""
    try:
        checkpoint = msgspec.json.decode(_file().read_bytes(), type=Checkpoint)
    except (OSError, msgspec.DecodeError):
        return None
    return checkpoint if checkpoint.layout == LAYOUT else None


def save(cursor: Cursor, *, is_complete: bool) -> None:
    # Not synced: after a power cut an older checkpoint only repeats work, and none rebuilds.
    draft = _file().with_suffix(".new")
    draft.write_bytes(msgspec.json.encode(Checkpoint(LAYOUT, cursor, is_complete)))
    draft.replace(_file())


def forget() -> None:
    _file().unlink(missing_ok=True)
