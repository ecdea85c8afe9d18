"""Files' names and types."""

import mimetypes
import re
from collections.abc import Collection
from pathlib import PurePosixPath

from apps.metadata.captions import SRT, VTT
from apps.metadata.text import clean_line

PDF = "application/pdf"
SMIL = "application/smil+xml"
UNKNOWN = "application/octet-stream"
MAX_STEM, MAX_SUFFIX = 180, 20
# Python's own table, without the machine's, so that every node answers alike.
_TYPES = mimetypes.MimeTypes().types_map[True] | {
    ".docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    ".epub": "application/epub+zip",
    ".gz": "application/gzip",
    ".md": "text/markdown",
    ".odt": "application/vnd.oasis.opendocument.text",
    ".pptx": "application/vnd.openxmlformats-officedocument.presentationml.presentation",
    ".webp": "image/webp",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".vtt": VTT,
    ".srt": SRT,
    ".smi": SMIL,
    ".smil": SMIL,
    ".m4v": "video/mp4",
    ".mkv": "video/x-matroska",
    ".ogv": "video/ogg",
    ".flv": "video/x-flv",
    ".wmv": "video/x-ms-wmv",
    ".mts": "video/mp2t",
    ".m2ts": "video/mp2t",
    ".dv": "video/dv",
    ".3gp": "video/3gpp",
    ".mxf": "video/x-mxf",
    ".rm": "video/vnd.rn-realvideo",
    ".m4a": "audio/mp4",
    ".ogg": "audio/ogg",
    ".oga": "audio/ogg",
    ".flac": "audio/flac",
    ".wma": "audio/x-ms-wma",
}


def safe_filename(given: str) -> str:
    """One segment of a path, in any script."""
    name = clean_line(given.replace("\\", "/").rpartition("/")[2])
    if not name.strip("."):
        return "file"
    path = PurePosixPath(name)
    return path.stem[:MAX_STEM] + path.suffix[:MAX_SUFFIX]


def unused_filename(name: str, taken: Collection[str]) -> str:
    path, number = PurePosixPath(name), 1
    while name in taken:
        number += 1
        name = f"{path.stem}-{number}{path.suffix}"
    return name


def natural_order(name: object) -> list[str]:
    """A sort key that puts `page2` before `page10`."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", str(name))]


def content_type_of(filename: str, first_bytes: bytes) -> str:
    """By the name, never by what the sender claims. PDF and PostScript are known by content too."""
    if first_bytes.startswith(b"%PDF-"):
        return PDF
    if first_bytes.startswith(b"%!PS"):
        return "application/postscript"
    return _TYPES.get(PurePosixPath(filename).suffix.lower(), UNKNOWN)


def is_recording(content_type: str) -> bool:
    return content_type.startswith(("video/", "audio/"))


def suffix_for(content_type: str) -> str:
    usual = {
        "image/jpeg": ".jpg",
        "text/plain": ".txt",
        "application/postscript": ".ps",
        UNKNOWN: "",
    }
    known = (suffix for suffix, each in _TYPES.items() if each == content_type)
    return usual.get(content_type, next(known, ""))


def format_name(filename: str, content_type: str) -> str:
    """A manifestation's name, such as `pdf`."""
    suffix = PurePosixPath(filename).suffix[1:].lower()
    named = {PDF: "pdf", "application/postscript": "postscript"}.get(content_type)
    return named or (suffix if suffix.isascii() and suffix.isalnum() else "file")
