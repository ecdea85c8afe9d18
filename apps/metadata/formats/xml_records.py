"""Records in XML: alone, in a collection, or in the envelopes of OAI-PMH, SRU and METS."""

import collections
import dataclasses
import html
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial

from lxml import etree

from apps.metadata.attachments import attachment_at
from apps.metadata.building import Builder
from apps.metadata.decoding import TextStream, declared_encoding, decode_text
from apps.metadata.fields import Field
from apps.metadata.formats import eprints, oams, rfc1807
from apps.metadata.formats.datacite import reader as datacite
from apps.metadata.formats.dublin_core import reader as dublin_core
from apps.metadata.formats.envelopes import Envelope, envelope_in_broken, envelope_of
from apps.metadata.formats.mapping import Table
from apps.metadata.formats.marc import reader as marc
from apps.metadata.formats.mods import reader as mods
from apps.metadata.reading import (
    BadEntry,
    Entry,
    Gone,
    Item,
    Position,
    Remark,
    UnknownFormat,
    UnreadableFile,
)
from apps.metadata.text import clean_line
from apps.metadata.xml_stream import REPAIRED, Fragment, FragmentParser, fragments, outline
from apps.metadata.xml_trees import Element, left_over, line, name_of, taken, without_namespaces

STRAY_BYTES = "It had bytes that are not UTF-8, which were read as Windows-1252."
OTHER_FORMAT = "It is in a format that cannot be read"


@dataclass(frozen=True)
class XmlReader:
    name: str  # the format's, in OLP
    read: Callable[[Element, Builder], None] = lambda root, builder: None
    # An administrator's tables, each with the reader of the format that it makes.
    tables: tuple[tuple[Table, "XmlReader"], ...] = ()

    def read_all(self, root: Element, builder: Builder) -> None:
        made = [(table.apply(root, etree.Element("made")), reader) for table, reader in self.tables]
        used = [each for table, _ in self.tables for each in table.elements_read(root)]
        mapped = {clean_line("".join(each.itertext())) for each in used}
        self.read(root, builder)
        builder.forget_kept(mapped)
        for each in used:
            taken(each)
        for tree, reader in made:
            reader.read(tree, builder)
        for name, value in left_over(root):
            builder.keep(name, value)


# They have a `title`, and so would pass for Dublin Core that has nothing else.
_LOOK_ALIKES = {"<ref-type": "EndNote XML", "zotero.org/namespaces/export": "Zotero RDF"}
_DUBLIN_CORE = XmlReader("dc", dublin_core.read)
READERS = {  # by the name of a record's root
    **dict.fromkeys(dublin_core.ROOTS, _DUBLIN_CORE),
    "qualifieddc": XmlReader("qdc", dublin_core.read),
    "ol": XmlReader("olms", dublin_core.read),
    "thesis": XmlReader("oai_etdms", dublin_core.read),
    "record": XmlReader("marc21", marc.read_xml),
    "mods": XmlReader("mods", mods.read),
    "resource": XmlReader("oai_datacite", datacite.read),
    "eprint": XmlReader("eprints", eprints.read),
    "rfc1807": XmlReader("rfc1807", rfc1807.read_xml),
    "oams": XmlReader("oams", oams.read),
}


def read(
    stream: TextStream, head: str, readers: Mapping[str, XmlReader], scratch: str | None = None
) -> Iterator[Item]:
    root, name = outline(head, {*readers, "mets"})
    for mark, program in _LOOK_ALIKES.items():
        if root in ("xml", "records", "RDF") and mark in head:
            raise UnknownFormat(f"The file is {program}, which cannot be read. Export it as RIS.")
    if not name or (root == "OAI-PMH" and name != "record"):
        raise _without_records(head, root)
    chunks: Iterable[str] = stream
    if name == "eprint":
        embedded = eprints.Embedded(scratch)
        chunks = embedded.taken_from(stream)
        with_files = partial(eprints.read, embedded=embedded)
        readers = {name: dataclasses.replace(readers[name], read=with_files)}
    reading = FragmentReader(stream, FragmentParser(head), readers)
    frame: collections.deque[str] = collections.deque(maxlen=3)
    for number, fragment in enumerate(fragments(chunks, root, name, frame.append), start=1):
        yield reading.read(number, fragment)[1]
    if root == "OAI-PMH" and re.search(
        r"<[\w:]*resumptionToken[^<>]*(?<!/)>\s*[^<\s]", "".join(frame)
    ):
        yield Remark("It is one page of a longer list. To get all of that, harvest its source.")


def parse_whole(content: bytes) -> Element:
    """A small file of one record. Raises ValueError with the reason."""
    encoding = declared_encoding(content)
    text = content.decode(encoding, "replace") if encoding else decode_text(content)
    start = re.search(r"<[^?!]", text)
    if start is None:
        raise ValueError("Its XML has no element.")
    line = text.count("\n", 0, start.start()) + 1
    return without_namespaces(FragmentParser(text).parse(text[start.start() :], line)[0])


def _without_records(head: str, root: str) -> UnreadableFile:
    if root == "OAI-PMH":
        error = re.search(r"<(?:\w+:)?error\s+code=.(\w+).\s*(?:/>|>([^<]*))", head)
        cause = (
            f"is the error {error[1]}: {clean_line(html.unescape(error[2] or ''))}"
            if error
            else "has no records"
        )
        return UnreadableFile(f"This OAI-PMH reply {cause}".rstrip(":. ") + ".")
    if root.lower() == "html":
        return UnknownFormat("The file is a web page. Save the records themselves, not the page.")
    return UnknownFormat(f"The file is XML, but <{root}> holds no records in a known format.")


@dataclass(frozen=True)
class FragmentReader:
    stream: TextStream
    parser: FragmentParser
    readers: Mapping[str, XmlReader]

    def read(self, number: int, fragment: Fragment) -> tuple[Envelope, Entry | BadEntry | Gone]:
        position, text = Position(number, fragment.line), self.stream.mended(fragment.text)
        envelope = None
        try:
            if not fragment.is_whole:
                raise ValueError("It has no closing tag, and so is cut short.")
            root, was_repaired = self.parser.parse(text, fragment.line)
            envelope, root = envelope_of(root), without_namespaces(root)
            if root.find("header[@status='deleted']") is not None:
                return envelope, Gone(position, envelope.identifier)
            inner, reader = _content(root, self.readers)
            builder = Builder(reader.name)
            builder.put(Field.ID, line(root, "header/identifier"))
            builder.warnings += [REPAIRED] * was_repaired + [STRAY_BYTES] * (text != fragment.text)
            reader.read_all(inner, builder)
        except ValueError as error:
            envelope = envelope or envelope_in_broken(text)
            return envelope, BadEntry(position, str(error), envelope.identifier)
        if name_of(root) == "mets":
            _put_package(builder, root)
        source = self.stream.source(fragment.text, "text/xml", self.stream.encoding)
        return envelope, builder.entry(position, source)


def _content(root: Element, readers: Mapping[str, XmlReader]) -> tuple[Element, XmlReader]:
    """The record proper."""
    for about in list(root.iterchildren("about")):  # it may describe the record in Dublin Core
        root.remove(about)
    for each in root.iter("*"):
        if (name := name_of(each)) in readers and (name != "record" or _is_marc(each)):
            return each, readers[name]
    holder = root.find("metadata") if root.find("header") is not None else None
    for each in (root if holder is None else holder).iter("*"):
        is_flat = not any(len(child) for child in each) or holder is None
        if each.find("title") is not None and is_flat:
            return each, _DUBLIN_CORE
    if holder is not None and len(holder):
        raise ValueError(f"{OTHER_FORMAT}: <{name_of(holder[0])}>.")
    raise ValueError("It has no title.")


def _is_marc(record: Element) -> bool:
    return next(record.iterchildren("leader", "datafield"), None) is not None


def _put_package(builder: Builder, mets: Element) -> None:
    for group in mets.iterfind("fileSec//fileGrp"):
        if group.get("USE", "CONTENT").upper() in ("CONTENT", "ORIGINAL", "MASTER"):
            places = (clean_line(each.get("href", "")) for each in group.iterfind("file/FLocat"))
            builder.attachments += [attachment_at(place) for place in places if place]
    for each in mets.findall("amdSec//*"):
        if "embargo" in name_of(each).lower():
            builder.put(Field.EMBARGO, taken(each))
    if mets.find("amdSec//Permissions[@DISPLAY='false']") is not None:
        builder.put(Field.ACCESS, "METS rights")
