"""What every format's reader yields."""

from dataclasses import dataclass

from apps.metadata.record import Record


class UnreadableFile(Exception):
    """The file, or all the rest of it, cannot be read. The message names the cause."""


@dataclass(frozen=True, slots=True)
class Position:
    number: int  # the first record is 1
    line: int


@dataclass(frozen=True, slots=True)
class Source:
    """The bytes that a record was submitted as."""

    content: bytes
    content_type: str


@dataclass(frozen=True, slots=True)
class Entry:
    position: Position
    source_id: str
    record: Record
    source: Source
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class BadEntry:
    position: Position
    reason: str
    source_id: str = ""
