"""RFC 1807: as the text that Dienst kept in `.bib` files, and as OAI-PMH's XML form of it."""

import calendar
import itertools
import re
from collections.abc import Iterable, Iterator

from apps.metadata.building import Builder
from apps.metadata.dates import Date
from apps.metadata.decoding import TextStream
from apps.metadata.fields import Field, named
from apps.metadata.formats.dublin_core.simple import licence_texts
from apps.metadata.formats.serving import HOLDING, XmlFormat, enclosing
from apps.metadata.formats.texts import Block, blocks, entry_from
from apps.metadata.holding import Holding
from apps.metadata.identifiers import labelled
from apps.metadata.languages import language_name
from apps.metadata.reading import Item
from apps.metadata.record import Record, Subject
from apps.metadata.text import clean_line
from apps.metadata.types import TYPES
from apps.metadata.xml import leaf
from apps.metadata.xml_trees import Element, name_of, taken

NAMESPACES = {"": "http://info.internet.isi.edu:80/in-notes/rfc/files/rfc1807.txt"}
SCHEMA = "http://www.openarchives.org/OAI/1.1/rfc1807.xsd"
FIELD = re.compile(r"^[ \t]*([A-Za-z_-]+)::", re.MULTILINE)
FIRST_LINE = re.compile(r"^[ \t]*(?:BIB-VERSION|ID|TITLE|AUTHOR)::", re.MULTILINE | re.IGNORECASE)
FIELDS = named(
    {
        Field.ID: "id",
        Field.TITLE: "title",
        Field.CREATOR: "author",
        Field.ORGANISATION: "corp-author",
        Field.PUBLISHER: "organization",
        Field.TYPE: "type",
        Field.ISSUED: "date",
        Field.AVAILABLE: "entry",
        Field.ABSTRACT: "abstract locabstract",
        Field.SUBJECT: "keyword cr-category",
        Field.LANGUAGE: "language",
        Field.SERIES: "series",
        Field.PAGES: "pages",
        Field.NOTE: "notes",
        Field.RIGHTS: "copyright",
        Field.IDENTIFIER: "other_access handle",
    }
)
_SCHEMES = {"acm": "ccs", "msc": "msc"}  # appendix C


def read(stream: TextStream) -> Iterator[Item]:
    has_ended = True

    def begins(line: str) -> bool:
        nonlocal has_ended
        name = match[1].lower() if (match := FIELD.match(line)) else ""
        is_first = bool(name) and (has_ended or name == "bib-version")
        has_ended = name == "end" or (has_ended and not name)
        return is_first

    for number, block in zip(itertools.count(1), blocks(stream.lines(), begins)):
        yield entry_from(stream, block, number, "text/x-rfc1807", _built)


def _built(block: Block) -> Builder:
    _, *pieces = FIELD.split(block.text)
    # A value wraps over lines, and only a blank line ends a paragraph.
    texts = ("\n".join(" ".join(p.split()) for p in re.split(r"\n\s*\n", v)) for v in pieces[1::2])
    builder = Builder("rfc1807")
    _put(builder, zip(pieces[::2], texts, strict=True))
    return builder


def read_xml(root: Element, builder: Builder) -> None:
    _put(builder, [(name_of(each), taken(each)) for each in root])


def _put(builder: Builder, given: Iterable[tuple[str, str]]) -> None:
    values = []
    for name, value in ((name.lower(), value) for name, value in given):
        if name in _SCHEMES and clean_line(value):
            builder.subjects.append(Subject(clean_line(value), scheme=_SCHEMES[name]))
        elif name not in ("bib-version", "end"):
            values.append((name, value.rpartition("//")[2] if name == "id" else value, ""))
    builder.put_named(values, FIELDS)


def elements(record: Record) -> str:
    people = [name for name in record.creators if not name.organisation]
    return "".join(
        [
            HOLDING,
            leaf("organization", record.publisher),
            leaf("title", record.title),
            leaf("type", TYPES.get(record.type, record.type)),
            leaf("type", record.genre),
            *(leaf("author", name.inverted) for name in people),
            *(leaf("corp-author", name.organisation) for name in record.creators),
            leaf("date", _written(record.issued) if record.issued else ""),
            leaf("pages", record.pages if record.pages.isdigit() else ""),  # a count
            *(leaf("copyright", text) for text in licence_texts(record)),
            *(leaf("copyright", text.value) for text in record.rights),
            HOLDING,
            *(leaf("other_access", _access(labelled(each))) for each in record.identifiers),
            *(leaf("keyword", subject.value) for subject in record.subjects),
            leaf("series", record.series),
            *(leaf("language", language_name(tag)) for tag in record.languages),
            *(leaf("notes", text.value) for text in record.all_notes),
            *(leaf("abstract", text.value) for text in record.abstracts),
        ]
    )


def _access(text: str) -> str:
    return f"URL:{text}" if text.startswith("http") else text


def _written(date: Date) -> str:
    if date.end or not (date.month and date.year and date.year > 999):
        return str(date)
    return f"{calendar.month_name[date.month]} {f'{date.day}, ' if date.day else ''}{date.year}"


def _own(holding: Holding) -> str:
    day = holding.added
    entered = _written(Date(day.year, day.month, day.day)) if day else ""
    name = holding.handle.replace("/", "//")
    return leaf("bib-version", "CS-TR-v2.1") + leaf("id", name) + leaf("entry", entered)


def _page(holding: Holding) -> str:
    return leaf("other_access", _access(holding.page_url))


_ENCLOSE = enclosing("rfc1807", SCHEMA, NAMESPACES, _own, _page)
RFC_1807 = XmlFormat("rfc1807", "rfc1807", NAMESPACES, SCHEMA, elements, _ENCLOSE)
