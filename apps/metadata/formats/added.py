"""The formats that a library serves and reads, once an administrator has added to them."""

import dataclasses
import datetime
import functools
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from lxml import etree
from msgspec import structs

from apps.metadata import xml
from apps.metadata.building import Builder
from apps.metadata.dates import Date
from apps.metadata.fields import EVENTS
from apps.metadata.formats.catalogue import BY_NAME, OTHER_SOURCES
from apps.metadata.formats.mapping import Table, parse_table
from apps.metadata.formats.serving import XmlFormat
from apps.metadata.formats.xml_records import READERS, XmlReader
from apps.metadata.holding import Availability, Holding, OpenFile
from apps.metadata.record import Event, Identifier, Licence, Name, Record, Subject, Text
from apps.metadata.xml_trees import name_of, without_namespaces

_READERS_BY_NAME = {reader.name: reader for reader in READERS.values()}


class Added(NamedTuple):
    name: str
    root: str
    namespaces: tuple[tuple[str, str], ...]  # the first is its own, and has no prefix
    schema: str


class Link(NamedTuple):
    source: str
    target: str
    table: str


@dataclasses.dataclass(frozen=True)
class Formats:
    served: Mapping[str, XmlFormat]  # by name
    readers: Mapping[str, XmlReader]  # by root

    @property
    def sources(self) -> list[str]:
        """Those in which a record can be submitted."""
        added = (reader.name for reader in self.readers.values())
        return list(dict.fromkeys([*BY_NAME, *OTHER_SOURCES, *added]))


@functools.lru_cache(maxsize=4)
def formats_with(added: tuple[Added, ...], links: tuple[Link, ...]) -> Formats:
    """Raises ValueError with the reason if they do not fit together."""
    own = {each.name: each for each in added}
    for name in (name for link in links for name in link[:2]):
        if name not in {*own, *BY_NAME, *_READERS_BY_NAME}:
            raise ValueError(f"There is no XML format '{name}'.")
    served, readers = dict(BY_NAME), dict(READERS)
    waiting = [link for link in links if link.target in own]
    while ready := [link for link in waiting if link.source in served]:
        for link in ready:
            if link.target in served:
                raise ValueError(f"Another table makes {link.target} already.")
            served[link.target] = _served(own[link.target], served[link.source], link.table)
            waiting.remove(link)
    if waiting:
        raise ValueError(
            f"{waiting[0].target} cannot be made from {waiting[0].source}: that is not served."
        )
    for link in (link for link in links if link.target not in own):
        readers |= _reading(link, own.get(link.source), readers)
    return Formats(served, readers)


def _served(added: Added, source: XmlFormat, text: str) -> XmlFormat:
    namespaces = dict(added.namespaces)
    table = parse_table(text, namespaces)
    opening = xml.opening(added.root, added.schema, namespaces)

    def enclose(elements: str, holding: Holding) -> str:
        tree = without_namespaces(xml.parse(source.enclose(elements, holding).encode()))
        root = xml.parse(f"{opening}</{added.root}>".encode())
        return etree.tostring(table.apply(tree, root), encoding="unicode")

    return dataclasses.replace(
        source,
        name=added.name,
        prefix=added.name,
        namespaces=namespaces,
        schema=added.schema,
        enclose=enclose,
        made_from=source.made_from or source.name,
    )


def _reading(
    link: Link, added: Added | None, readers: Mapping[str, XmlReader]
) -> dict[str, XmlReader]:
    if link.source == link.target:
        raise ValueError("A table's source and target must differ.")
    if link.target not in _READERS_BY_NAME or not (added or link.source in _READERS_BY_NAME):
        raise ValueError("OpenAIRE's format is read as oai_datacite. Name that instead.")
    step = (parse_table(link.table, None), _READERS_BY_NAME[link.target])
    if added and (holder := readers.get(added.root)) and holder.name != added.name:
        raise ValueError(f"A <{added.root}> is read as {holder.name} already.")
    found = {root: each for root, each in readers.items() if each.name == link.source}
    if added and not found:
        found = {added.root: XmlReader(added.name)}
    return {root: dataclasses.replace(r, tables=(*r.tables, step)) for root, r in found.items()}


def check_link(link: Link, formats: Formats) -> None:
    """Tries the table. Kept apart from `formats_with`, so that a later release cannot undo one."""
    table = parse_table(link.table, None)
    if link.target in _READERS_BY_NAME:
        return _check_targets(table, _READERS_BY_NAME[link.target])
    source = formats.served[link.source]
    trees = [without_namespaces(xml.parse(source.write(*each).encode())) for each in _samples()]
    written = {name_of(each) for tree in trees for each in tree.iter()}
    for rule in table.rules:
        rule.found_in(trees[0])
        if unknown := rule.source_names - written:
            raise ValueError(
                f"Line {rule.line}: {link.source} has no element '{min(unknown)}'. "
                f"It has: {', '.join(sorted(written))}."
            )
    return None


def _check_targets(table: Table, reader: XmlReader) -> None:
    for rule in table.rules:
        tree, builder = etree.Element("made"), Builder("")
        rule.put(tree, "2001")
        reader.read(tree, builder)
        is_used = structs.replace(builder.record(), extras=()) != Record()
        if not (is_used or builder.attachments or builder.warnings or builder.has_values):
            raise ValueError(
                f"Line {rule.line}: nothing is read from that target in {reader.name}."
            )


def _samples() -> Iterator[tuple[Record, Holding]]:
    """Between them they have every element that a format can write."""
    texts = (Text("a", "en"), Text("b", "fr"))
    person = Name("a", "b", "c", orcid="0000-0002-1825-0097", affiliations=("d",))
    names = (person, Name(organisation="e"))
    subjects = (Subject("a"), Subject("b", "fr"), Subject("c", "", "ccs"), Subject("d", "", "msc"))
    plain = (
        "genre",
        "publisher",
        "place",
        "container",
        "series",
        "edition",
        "volume",
        "issue",
        "number",
    )
    record = Record(
        titles=texts, alternative_titles=texts, abstracts=texts, rights=texts, notes=texts,
        creators=names, contributors=names, type="thesis", issued=Date(2001), languages=("en",),
        events=tuple(Event(kind, Date(2001)) for kind in (*EVENTS, "other")),
        subjects=subjects,
        identifiers=(Identifier("doi", "10.1000/a"), Identifier("isbn", "1")),
        licence=Licence("a", "https://example.org/"),
    )  # fmt: skip
    day, file = datetime.date(2001, 1, 1), OpenFile("https://example.org/a", "text/plain")
    holding = Holding("a/b", "https://example.org/", day, Availability.OPEN, day, (file,))
    for pages in ("1-2", "3"):
        yield structs.replace(record, pages=pages, **dict.fromkeys(plain, "a")), holding
