"""From a file's bytes to its text."""

import codecs
import io
import json
import re
from collections.abc import Iterator

from apps.metadata.code_pages import is_mostly_utf8
from apps.metadata.packing import unzipped
from apps.metadata.reading import MAX_RECORD_SIZE, Source, UnreadableFile, record_too_long

CHUNK_BYTES = 256 * 1024
NOT_UTF8 = "It is not UTF-8, and was read as Windows-1252. If that is wrong, name its encoding."
_DECLARATION = re.compile(rb"""\s*(?:<\?xml[^>]*encoding=["']|% ?Encoding: )([\w.-]+)""")
_LINE_END = re.compile(r"\r\n?|\n")
_STRAY_WORD = re.compile("[\udcc0-\udcff]{4}")  # no Western language has so many accents in a row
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
        self._file = unzipped(file)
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

    def lines(self) -> Iterator[str]:
        """Each with a plain newline, whatever it ended in."""
        rest, number = "", 1
        for chunk in self:
            text = rest + chunk
            held = "\r" if text.endswith("\r") else ""  # its line feed may be in the next chunk
            *whole, rest = _LINE_END.split(text.removesuffix(held))
            yield from (f"{line}\n" for line in whole)
            rest, number = rest + held, number + len(whole)
            if len(rest) > MAX_RECORD_SIZE:
                raise record_too_long(number)
        if rest := rest.rstrip("\r\x1a"):
            yield f"{rest}\n"

    def source(self, text: str, content_type: str, encoding: str) -> Source:
        """Of a record's text before `repair`, with the encoding that it gave."""
        charset = "" if encoding == "utf-8" else f"; charset={encoding}"
        return Source(self.original_bytes(text), content_type + charset)

    def original_bytes(self, text: str) -> bytes:
        return text.encode(self.encoding, "surrogateescape")

    def repair(self, text: str) -> tuple[str, str]:
        """One record's text with its stray bytes read, and the encoding that read them."""
        stray = None if text.isascii() else _STRAY_BYTE.search(text)
        if stray is None:
            return text, self.encoding
        is_western = not (_DECODED_NON_ASCII.search(text) or _STRAY_WORD.search(text))
        if self.encoding == "utf-8" and is_western:
            try:
                return self.original_bytes(text).decode("cp1252"), "cp1252"
            except UnicodeDecodeError:
                pass
        raise ValueError(
            f"The byte {ord(stray[0]) & 0xFF:02X} is not valid {self.encoding}. "
            "Correct it, or name the file's encoding with --encoding."
        )

    def mended(self, text: str) -> str:
        """With each stray byte read as Windows-1252, even among sound UTF-8."""
        if text.isascii():
            return text
        return _STRAY_BYTE.sub(
            lambda b: self.original_bytes(b[0]).decode("cp1252", "replace"), text
        )

    def _read(self, size: int) -> bytes:
        # read1 hands over what precedes any damage; the first bytes must come whole.
        return self._file.read1(size) if size == CHUNK_BYTES else self._file.read(size)


def likely_encoding(data: bytes) -> str:
    """Of a file, or of its start: by its mark, else UTF-8 if it can be, else Windows-1252."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding.removesuffix("-le").removesuffix("-be")
    try:
        # Incremental, because the last character may have been cut in half.
        codecs.getincrementaldecoder("utf-8")().decode(data)
    except UnicodeDecodeError:
        return "utf-8" if is_mostly_utf8(data) else "windows-1252"
    return "utf-8"


def declared_encoding(head: bytes) -> str:
    """What XML's declaration or a BibTeX file's first comment names, if that can be so."""
    match = _DECLARATION.match(head)
    try:
        name = codecs.lookup(match[1].decode()).name if match else ""
        is_plausible = name and "<a>".encode(name) == b"<a>"
    except (LookupError, UnicodeError):
        return ""
    # Editors save as UTF-8 and leave the declaration; and Latin-1 nearly always means Windows-1252.
    if (
        not is_plausible
        or name in ("utf-8", "ascii")
        or (not head.isascii() and is_mostly_utf8(head))
    ):
        return ""
    return "cp1252" if name == "iso8859-1" else name


def decode_text(data: bytes) -> str:
    return data.decode(likely_encoding(data), "replace").removeprefix("\ufeff")
