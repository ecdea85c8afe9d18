"""Tantivy ends each file with its CRC, but checks it only on request, which Python cannot make."""

import json
import zlib
from pathlib import Path

CHUNK_BYTES = 1024**2


def damaged_in(folder: Path) -> list[str]:
    segments = json.loads((folder / "meta.json").read_bytes())["segments"]
    names = {each["segment_id"].replace("-", "") for each in segments}
    return sorted(e.name for e in folder.iterdir() if e.name[:32] in names and not _is_whole(e))


def _is_whole(path: Path) -> bool:
    """The footer is JSON, its length in four bytes, and four more."""
    try:
        with path.open("rb") as file:
            end = file.seek(-8, 2)
            left = file.seek(end - int.from_bytes(file.read(4), "little"))
            wanted, found = json.loads(file.read(end - left))["crc"], file.seek(0)
            while chunk := file.read(min(left, CHUNK_BYTES)):
                found, left = zlib.crc32(chunk, found), left - len(chunk)
            return bool(found == wanted)
    except (OSError, ValueError, LookupError, TypeError):
        return False
