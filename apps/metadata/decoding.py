"""From a file's bytes to its text: compression and character encodings."""

import codecs
import gzip
import io
import json
import re
import zlib
from collections.abc import Iterator
from typing import cast

from apps.metadata.reading import UnreadableFile

CHUNK_BYTES = 256 * 1024
GZIP_MAGIC = b"\x1f\x8b"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_DECODED_NON_ASCII = re.compile("[^\x00-\x7f\udc80-\udcff]")


class TextStream:
    """A file's text in chunks. Bytes that do not decode are kept, for `repair` to judge."""

    def __init__(self, file: io.BufferedReader, encoding: str = "") -> None:
        is_gzip = file.peek(2).startswith(GZIP_MAGIC)
        self._file = cast(io.BufferedReader, gzip.open(file)) if is_gzip else file  # noqa: SIM115
        self._head = self._read(4)
        for mark, marked_encoding in _MARKS:
            if self._head.startswith(mark):
                self._head, encoding = self._head[len(mark) :], marked_encoding
                break
        # The rule for JSON holds for any text that starts in ASCII: zeros give away UTF-16.
        self.encoding = codecs.lookup(encoding or json.detect_encoding(self._head)).name

    def __iter__(self) -> Iterator[str]:
        decoder = codecs.getincrementaldecoder(self.encoding)("surrogateescape")
        try:
            yield decoder.decode(self._head)
            while chunk := self._read(CHUNK_BYTES):
                yield decoder.decode(chunk)
            yield decoder.decode(b"", final=True)
        except UnicodeError as error:
            raise UnreadableFile(f"The file is not valid {self.encoding}: {error}.") from error

    def original_bytes(self, text: str) -> bytes:
        return text.encode(self.encoding, "surrogateescape")

    def repair(self, text: str) -> tuple[str, str]:
        """One record's text with its stray bytes read, and the encoding that read them."""
        stray = None if text.isascii() else _STRAY_BYTE.search(text)
        if stray is None:
            return text, self.encoding
        if self.encoding == "utf-8" and not _DECODED_NON_ASCII.search(text):
            try:
                return self.original_bytes(text).decode("cp1252"), "cp1252"
            except UnicodeDecodeError:
                pass
        raise ValueError(
            f"The byte {ord(stray[0]) & 0xFF:02X} is not valid {self.encoding}. "
            "Correct it, or name the file's encoding with --encoding."
        )

    def _read(self, size: int) -> bytes:
        try:
            # read1 hands over what precedes any damage; the first bytes must come whole.
            return self._file.read1(size) if size == CHUNK_BYTES else self._file.read(size)
        except (EOFError, gzip.BadGzipFile, zlib.error) as error:
            raise UnreadableFile(f"The gzip file is damaged or cut short: {error}.") from error


def likely_encoding(data: bytes) -> str:
    """Of a file, or of its start: by its mark, else UTF-8 if it can be, else Windows-1252."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding.removesuffix("-le").removesuffix("-be")
    try:
        # Incremental, because the last character may have been cut in half.
        codecs.getincrementaldecoder("utf-8")().decode(data)
    except UnicodeDecodeError:
        return "windows-1252"
    return "utf-8"


def decode_text(data: bytes) -> str:
    return data.decode(likely_encoding(data), "replace").removeprefix("\ufeff")
