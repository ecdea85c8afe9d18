"""Reading a file of records, whose format is known by its content alone."""

import codecs
import io
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

from apps.metadata.code_pages import is_mostly_utf8, other_script_in
from apps.metadata.decoding import TextStream, declared_encoding
from apps.metadata.fields import Field
from apps.metadata.formats import csl, rfc1807, xml_records
from apps.metadata.formats.bibtex import reader as bibtex
from apps.metadata.formats.bibtex.syntax import FIRST_LINE as BIBTEX_START
from apps.metadata.formats.marc import binary as marc
from apps.metadata.formats.ris import reader as ris
from apps.metadata.formats.ris import web_of_science
from apps.metadata.formats.spreadsheets import reader as spreadsheets
from apps.metadata.formats.spreadsheets import tables, workbooks
from apps.metadata.packing import ZIP_MAGIC, unzipped, with_head
from apps.metadata.reading import Item, Remark, UnknownFormat

HEAD_BYTES = 256 * 1024
KNOWN = (
    "CSL-JSON, BibTeX, RIS, CSV, Excel, MARC, MODS, Dublin Core, RFC 1807, DataCite or EPrints XML"
)
_JSON = re.compile(r'\s*(?:\[\s*(?:[{\]\[]|\Z)|\{\s*["}])')
_OTHER_FILES = {b"%PDF": "a PDF", b"\x89PNG": "a picture", b"\xff\xd8\xff": "a picture"}
_OTHER_FILES |= {
    b"Rar!": "a RAR archive",
    b"7z\xbc\xaf": "a 7z archive",
    b"{\\rtf": "an RTF document",
}


@dataclass(frozen=True)
class Settings:
    encoding: str = ""  # of files that are not Unicode
    columns: Mapping[str, Field | None] = field(default_factory=dict)  # by heading
    xml_readers: Mapping[str, xml_records.XmlReader] = field(
        default_factory=lambda: xml_records.READERS
    )
    scratch: str | None = None  # a folder for files that records carry


@dataclass(frozen=True)
class Opened:
    """Only one of `items` and `sheets` can be read."""

    format: str
    items: Iterator[Item]
    sheets: Iterator[tables.Table] | None = None


def open_records(file: io.BufferedReader, settings: Settings) -> Opened:
    """Raises UnreadableFile, now or as the items are read."""
    head, file = with_head(unzipped(file), HEAD_BYTES)
    if head.startswith((ZIP_MAGIC, workbooks.OLD_EXCEL_MAGIC)):
        sheets = workbooks.tables_in(file)
        return Opened("Excel", spreadsheets.read(sheets, settings.columns), sheets)
    if marc.is_marc(head):
        return Opened("MARC", marc.read(file, settings.encoding))
    for magic, kind in _OTHER_FILES.items():
        if head.startswith(magic):
            raise UnknownFormat(f"The file is {kind}, and not a file of records.")
    encoding, remarks = _encoding(head, settings.encoding)
    sample = TextStream(io.BufferedReader(io.BytesIO(head)), encoding).encoding
    text = codecs.decode(head, sample, "replace").lstrip("\ufeff")
    opened = _of_text(re.sub(r"\r\n?", "\n", text), file, encoding, settings)
    return Opened(opened.format, _after(remarks, opened.items), opened.sheets)


def _after(remarks: list[Remark], items: Iterator[Item]) -> Iterator[Item]:
    yield from remarks
    yield from items


def _encoding(head: bytes, named: str) -> tuple[str, list[Remark]]:
    is_unicode = b"\0" in head[:4] or head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    if known := named or declared_encoding(head):
        return known, []
    if is_unicode or is_mostly_utf8(head) or not (guess := other_script_in(head)):
        return "", []
    cause = f"The file is not UTF-8, and was read as {guess}. If that is wrong, name its encoding."
    return guess, [Remark(cause)]


def _of_text(head: str, file: io.BufferedReader, encoding: str, settings: Settings) -> Opened:
    if not head.strip():
        raise UnknownFormat("The file is empty.")
    if _JSON.match(head) or ('\n{"' in head[:4096] and not BIBTEX_START.search(head)):
        return Opened("CSL-JSON", csl.read(file, encoding))
    stream = TextStream(file, encoding)
    if head.lstrip().startswith("<") and not BIBTEX_START.search(head[:2000]):
        return Opened("XML", xml_records.read(stream, head, settings.xml_readers, settings.scratch))
    readers: list[tuple[re.Pattern[str], str, Callable[[TextStream], Iterator[Item]]]] = [
        (BIBTEX_START, "BibTeX", bibtex.read),
        (ris.FIRST_LINE, "RIS", ris.read),
        (web_of_science.FIRST_LINE, "Web of Science", web_of_science.read),
        (rfc1807.FIRST_LINE, "RFC 1807", rfc1807.read),
    ]
    found = [(m.start(), name, read) for start, name, read in readers if (m := start.search(head))]
    place, name, read = min(found, key=lambda each: each[0]) if found else (len(head), "", None)
    # A table's cell may hold another format, but then its headings come first.
    is_binary = head.count("\0") * 100 > len(head)
    delimiter = "" if is_binary else tables.delimiter_in(head[:place], known_only=bool(found))
    if delimiter:
        sheets = filter(None, map(tables.table_of, [tables.text_rows(stream, delimiter)]))
        return Opened("CSV", spreadsheets.read(sheets, settings.columns), sheets)
    if read is None:
        raise UnknownFormat(f"The file is not {KNOWN}: it starts with {head.lstrip()[:30]!a}.")
    return Opened(name, read(stream))
