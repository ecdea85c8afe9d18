"""MARCXML, without ISBD's punctuation, as its leader says."""

from collections.abc import Iterator

from apps.metadata.formats.marc.reader import TYPES as READ_TYPES
from apps.metadata.formats.serving import HOLDING, XmlFormat, enclosing
from apps.metadata.holding import Availability, Holding
from apps.metadata.languages import marc_language
from apps.metadata.record import Identifier, Name, Record, Subject
from apps.metadata.roles import relator_term
from apps.metadata.types import TYPES
from apps.metadata.xml import leaf, nest

NAMESPACES = {"": "http://www.loc.gov/MARC21/slim"}
SCHEMA = "http://www.loc.gov/standards/marcxml/schema/MARC21slim.xsd"
_LEVELS = {kind: f"{code}m"[:2] for code, kind in reversed(READ_TYPES.items())}
_LEVELS |= {"paper-conference": "aa", "article-magazine": "ab", "article-newspaper": "ab"}
_LEVELS |= {"dataset": "mm", "thesis": "tm"}


def elements(record: Record) -> str:
    title, _, subtitle = record.title.partition(": ")
    if title.endswith((".", "?", "!")):
        title, subtitle = record.title, ""
    parts = {"volume": record.volume, "number": record.issue, "pages": record.pages}
    licence = record.licence
    fields = [
        *map(_identifier, record.identifiers),
        _field("041", "  ", *(("a", marc_language(tag)) for tag in record.languages)),
        _field("088", "  ", ("a", record.number)),
        *_names(record),
        *(
            _field("242", "10", ("a", t.value), ("y", marc_language(t.language)))
            for t in record.titles[1:]
        ),
        _field("245", f"{int(bool(record.creators))}0", ("a", title), ("b", subtitle)),
        *(_field("246", "3 ", ("a", text.value)) for text in record.alternative_titles),
        _field("250", "  ", ("a", record.edition)),
        _field(
            "264",
            " 1",
            ("a", record.place),
            ("b", record.publisher),
            ("c", str(record.issued or "")),
        ),
        _field("490", "0 ", ("a", record.series)),
        *(_field("500", "  ", ("a", text.value)) for text in record.all_notes),
        *(_field("520", "3 ", ("a", text.value)) for text in record.abstracts),
        _field("540", "  ", ("f", licence.name), ("u", licence.url)) if licence else ("540", ""),
        *(_field("540", "  ", ("a", text.value)) for text in record.rights),
        *map(_subject, record.subjects),
        *(_field("655", " 4", ("a", word)) for word in (TYPES.get(record.type, ""), record.genre)),
        _field(
            "773",
            "0 ",
            ("t", record.container),
            *(("g", f"{k}:{v}") for k, v in parts.items() if v),
        ),
        ("506", HOLDING),
        ("856", HOLDING),
    ]
    fields.sort(key=lambda each: each[0].replace("710", "700"))  # the authors keep their order
    leader = f"00000n{_LEVELS.get(record.type, 'am')} a22000007c 4500"
    return leaf("leader", leader) + HOLDING + _fixed(record) + "".join(x for _, x in fields)


def _fixed(record: Record) -> str:
    dated = f"s{record.year:04}    " if (record.year or 0) > 0 else "nuuuuuuuu"
    language = marc_language(record.languages[0]) if record.languages else ""
    return nest("controlfield", f"{HOLDING}{dated}xx {'|' * 17}{language or 'und'} d", tag="008")


def _field(tag: str, indicators: str, *subfields: tuple[str, str]) -> tuple[str, str]:
    written = (leaf("subfield", text, code=code) for code, text in subfields)
    return tag, nest("datafield", *written, tag=tag, ind1=indicators[0], ind2=indicators[1])


def _names(record: Record) -> Iterator[tuple[str, str]]:
    for place, name in enumerate(record.creators):
        yield _name("7" if place else "1", name, "author")
    for name in record.contributors:
        yield _name("7", name, relator_term(name.role))


def _name(hundreds: str, name: Name, role: str) -> tuple[str, str]:
    kind, order = ("10", "2") if name.organisation else ("00", "1" if name.given else "0")
    return _field(
        *(hundreds + kind, f"{order} "),
        ("a", name.organisation or ", ".join(filter(None, (name.family, name.given)))),
        ("c", name.suffix),
        ("e", role),
        *(("u", place) for place in name.affiliations),
        ("1", name.orcid and f"https://orcid.org/{name.orcid}"),
    )


def _subject(subject: Subject) -> tuple[str, str]:
    if not (subject.scheme or subject.uri):
        return _field("653", "  ", ("a", subject.value))
    indicators = " 7" if subject.scheme else " 4"
    return _field(
        "650", indicators, ("a", subject.value), ("2", subject.scheme), ("0", subject.uri)
    )


def _identifier(identifier: Identifier) -> tuple[str, str]:
    if tag := {"isbn": "020", "issn": "022", "lccn": "010"}.get(identifier.scheme):
        return _field(tag, "  ", ("a", identifier.value))
    if identifier.scheme == "url":
        return _field("856", "41", ("u", identifier.value), ("q", "text/html"))
    return _field("024", "7 ", ("a", identifier.value), ("2", identifier.scheme))


def _access(holding: Holding) -> str:
    if holding.availability is Availability.RECORD_ONLY:
        return ""
    if holding.availability is Availability.OPEN:
        return _field("506", "0 ", ("f", "Unrestricted online access"), ("2", "star"))[1]
    day = holding.opens_on.strftime("%Y%m%d") if holding.opens_on else ""
    return _field("506", "1 ", ("a", "Restricted access"), ("g", day))[1]


def _number(holding: Holding) -> str:
    return leaf("controlfield", holding.name, tag="001")


def _entered(holding: Holding) -> str:
    return holding.added.strftime("%y%m%d") if holding.added else "000000"


def _links(holding: Holding) -> str:
    links = [(holding.page_url, "text/html")] if holding.page_url else []
    links += [(file.url, file.content_type) for file in holding.files]
    return "".join(_field("856", "40", ("u", url), ("q", kind))[1] for url, kind in links)


_ENCLOSE = enclosing("record", SCHEMA, NAMESPACES, _number, _entered, _access, _links)
MARC_21 = XmlFormat("marc21", "marc21", NAMESPACES, SCHEMA, elements, _ENCLOSE)
