"""ISO 2709. Records and fields are found by their terminators: real lengths are often wrong."""

import html
import io
import re
import unicodedata
from collections.abc import Callable, Iterator

from pymarc.marc8 import marc8_to_unicode

from apps.metadata.building import Builder
from apps.metadata.code_pages import is_mostly_utf8, other_script_in
from apps.metadata.formats.marc.fields import DataField, Marc
from apps.metadata.formats.marc.reader import put_marc
from apps.metadata.reading import MAX_RECORD_SIZE, BadEntry, Item, Position, Source, UnreadableFile

RECORD_END, FIELD_END, SUBFIELD = b"\x1d", b"\x1e", b"\x1f"
LEADER = re.compile(rb"[\d ]{5}[ -~]{7}\d{5}[ -~]{7}")
_BETWEEN_RECORDS = b"\r\n\0\x1a\xef\xbb\xbf"
_DIACRITIC = re.compile(rb"[\xe0-\xfe]+.?", re.DOTALL)
_REFERENCE = re.compile(r"&#x[0-9A-Fa-f]{2,6};")  # how MARC-8 writes what it has no code for


def is_marc(head: bytes) -> bool:
    return (bool(LEADER.match(head.lstrip(_BETWEEN_RECORDS))) and FIELD_END in head) or (
        RECORD_END in head and bool(re.search(rb"\x1d\d{5}[a-z ]{5}22\d{5}", head))
    )


def read(file: io.BufferedReader, encoding: str = "") -> Iterator[Item]:
    for number, data in enumerate(_records(file), start=1):
        builder = Builder("marc21")
        try:
            put_marc(builder, _parsed(data, _decoder(data, encoding, builder)))
        except ValueError as error:
            yield BadEntry(Position(number), str(error))
        else:
            yield builder.entry(Position(number), Source(data, "application/marc"))


def _records(file: io.BufferedReader) -> Iterator[bytes]:
    rest = b""
    while chunk := file.read1(256 * 1024):
        *whole, rest = (rest + chunk).split(RECORD_END)
        yield from (each.lstrip(_BETWEEN_RECORDS) + RECORD_END for each in whole if each.strip())
        if len(rest) > MAX_RECORD_SIZE:
            raise UnreadableFile("A record does not end within 16 MB. The rest was not read.")
    if rest := rest.strip(_BETWEEN_RECORDS + b" "):
        yield rest


def _parsed(data: bytes, decode: Callable[[bytes], str]) -> Marc:
    if not LEADER.match(data):
        raise ValueError(f"It does not begin with a MARC leader, but with {data[:24]!r}.")
    if not data.endswith((RECORD_END, FIELD_END)):
        raise ValueError("It is cut short.")
    directory, *contents = (
        data[24:].removesuffix(RECORD_END).removesuffix(FIELD_END).split(FIELD_END)
    )
    fields = []
    for tag, content in zip(_tags(directory, contents), contents, strict=True):
        first, *rest = content.split(SUBFIELD)
        subfields = [(each[:1].decode("latin-1"), decode(each[1:])) for each in rest if each]
        indicators = first.decode("latin-1").ljust(2)
        fields.append(DataField(tag, indicators, subfields or [("", decode(first))]))
    return Marc(data[:24].decode("ascii"), fields)


def _tags(directory: bytes, contents: list[bytes]) -> list[str]:
    text = directory.decode("latin-1")
    if len(text) == 12 * len(contents):
        entries = [text[at : at + 12] for at in range(0, len(text), 12)]
        if sum(map(len, contents)) + len(contents) < 100_000:  # or else the offsets have wrapped
            entries.sort(key=lambda entry: entry[7:])
        return [entry[:3] for entry in entries]
    # In a record too long for MARC, some systems let the numbers take more digits.
    tags, at, offset = [], 0, 0
    for content in contents:
        tags.append(text[at : at + 3])
        at += 3 + len(f"{len(content) + 1:04}{offset:05}")
        offset += len(content) + 1
    if at != len(text):
        raise ValueError("Its directory does not match its fields.")
    return tags


def _decoder(data: bytes, named: str, builder: Builder) -> Callable[[bytes], str]:
    """By the bytes themselves, whatever the leader says."""
    if b"\x1b" in data or data.isascii():
        return _from_marc8
    if is_mostly_utf8(data):
        if "\ufffd" in data.decode("utf-8", "replace"):
            builder.warnings.append("Some of its bytes are not UTF-8, and were replaced by \ufffd.")
        return lambda text: text.decode("utf-8", "replace")
    if not named and _is_marc8(data):
        return _from_marc8
    encoding = named or other_script_in(data) or "cp1252"
    if not named:
        builder.warnings.append(
            f"It is neither UTF-8 nor MARC-8, and was read as {encoding}. "
            "If that is wrong, name its encoding."
        )
    return lambda text: text.decode(encoding, "replace")


def _is_marc8(data: bytes) -> bool:
    """There an accent stands before its letter, and the two nearly always make a known one."""
    marks = _DIACRITIC.findall(data)
    ligatures = sum(
        each[0] in b"\xeb\xec\xfa\xfb" and each[-1:].isalpha() and len(each) < 4 for each in marks
    )
    letters = (unicodedata.normalize("NFC", _from_marc8(each)) for each in marks if len(each) < 4)
    known = sum(len(each) == 1 and each.isalpha() and not each.isascii() for each in letters)
    return known + ligatures >= 0.6 * len(marks)


def _from_marc8(data: bytes) -> str:
    if data.isascii() and b"\x1b" not in data:
        text = data.decode()
    else:
        try:
            text = marc8_to_unicode(data, hide_utf8_warnings=True)
        except UnicodeDecodeError:
            raise ValueError("It has a broken MARC-8 escape sequence.") from None
    return _REFERENCE.sub(lambda match: html.unescape(match[0]), text)
