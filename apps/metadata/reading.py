"""What every format's reader yields."""

from dataclasses import dataclass
from typing import IO, TypeAlias

from apps.metadata.record import Record
from apps.metadata.restrictions import UNRESTRICTED, Restriction

MAX_RECORD_SIZE = 16 * 1024 * 1024


class UnreadableFile(Exception):
    """The file, or all the rest of it, cannot be read. The message names the cause."""


class UnknownFormat(UnreadableFile):
    """It does not seem to hold records at all."""


def record_too_long(line: int) -> UnreadableFile:
    return UnreadableFile(
        f"The record at line {line} does not end within 16 MB. "
        "It and the rest of the file were not read."
    )


@dataclass(frozen=True, slots=True)
class Position:
    number: int  # the first record is 1
    line: int | None = None


@dataclass(frozen=True, slots=True)
class Source:
    """The bytes that a record was submitted as."""

    content: bytes
    content_type: str


@dataclass(frozen=True, slots=True)
class Attachment:
    """A file that a record names. It is sought by `content`, then `paths`, then `url`."""

    paths: tuple[str, ...] = ()
    url: str = ""
    label: str = ""
    content_type: str = ""
    restriction: Restriction = UNRESTRICTED
    content: IO[bytes] | None = None  # if the record carried it; the first path is its name


@dataclass(frozen=True, slots=True)
class Entry:
    position: Position
    source_id: str
    record: Record
    source: Source
    warnings: tuple[str, ...] = ()
    attachments: tuple[Attachment, ...] = ()
    restriction: Restriction = UNRESTRICTED  # of the record itself
    restriction_of_files: Restriction = UNRESTRICTED  # also of those that did not come with it


@dataclass(frozen=True, slots=True)
class BadEntry:
    position: Position
    reason: str
    source_id: str = ""


@dataclass(frozen=True, slots=True)
class Gone:
    """The source says that it has deleted this record."""

    position: Position
    source_id: str


@dataclass(frozen=True, slots=True)
class Remark:
    """A warning about the file, and no one record."""

    message: str


Item: TypeAlias = Entry | BadEntry | Gone | Remark
