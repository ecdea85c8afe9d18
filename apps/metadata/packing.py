"""Compressed files, and how far they may grow."""

import gzip
import io
import zlib
from typing import Any

from apps.metadata.reading import UnreadableFile

GZIP_MAGIC, ZIP_MAGIC = b"\x1f\x8b", b"PK\x03\x04"
# Records shrink to a tenth or a thirtieth. Only what is made to do harm shrinks to a thousandth.
MAX_GROWTH, ALWAYS_ALLOWED = 200, 256 * 1024 * 1024


def check_growth(packed: int, unpacked: int) -> None:
    if unpacked > max(ALWAYS_ALLOWED, packed * MAX_GROWTH):
        raise UnreadableFile(
            f"The file unpacks to over {MAX_GROWTH} times its size, and to over 256 MB. "
            "If it is sound, unpack it first."
        )


def unzipped(file: io.BufferedReader) -> io.BufferedReader:
    """The file itself, unless it is gzipped."""
    return io.BufferedReader(_Gunzipping(file)) if file.peek(2).startswith(GZIP_MAGIC) else file


class _Gunzipping(io.RawIOBase):
    def __init__(self, file: io.BufferedReader) -> None:
        self._packed = _Counted(file)
        self._file = gzip.GzipFile(fileobj=self._packed, mode="rb")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            size = self._file.readinto1(buffer)
        except (EOFError, gzip.BadGzipFile, zlib.error) as error:
            raise UnreadableFile(f"The gzip file is damaged or cut short: {error}.") from error
        check_growth(self._packed.count, self._file.tell())
        return size


class _Counted(io.RawIOBase):
    """A pipe cannot tell how much has been read from it."""

    def __init__(self, file: io.BufferedReader) -> None:
        self._file, self.count = file, 0

    def readinto(self, buffer: Any) -> int:
        size = self._file.readinto(buffer)
        self.count += size
        return size


def with_head(file: io.BufferedReader, size: int) -> tuple[bytes, io.BufferedReader]:
    """The first bytes, and the whole file again. Damage among them is met only by reading it."""
    head, damage = b"", None
    try:
        while len(head) < size and (more := file.read1(size - len(head))):
            head += more
    except UnreadableFile as error:
        if not head:
            raise
        damage = error
    return head, io.BufferedReader(_Replaying(head, file, damage))


class _Replaying(io.RawIOBase):
    def __init__(self, head: bytes, rest: io.BufferedReader, damage: Exception | None) -> None:
        self._head, self._rest, self._damage = io.BytesIO(head), rest, damage

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        size = self._head.readinto(buffer)
        if not size and self._damage:
            raise self._damage
        return size or self._rest.readinto1(buffer)
