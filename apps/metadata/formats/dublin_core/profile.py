"""The OpenDLib profile, `olms`: appendix B of the specification, in the order of its DTD."""

from collections.abc import Iterable

from apps.metadata import xml
from apps.metadata.formats.dublin_core.simple import DC, TERMS, citation_of_container, licence_texts
from apps.metadata.formats.serving import HOLDING, XmlFormat
from apps.metadata.holding import Holding
from apps.metadata.identifiers import labelled
from apps.metadata.languages import primary_language
from apps.metadata.record import Record, Subject, Text
from apps.metadata.types import TYPES
from apps.metadata.xml import leaf

# A name, which the specification's examples give. Nothing is fetched from it.
OLMS = "http://labserv.iei.pi.cnr.it/OLP/htdocs/olms/NameSpace/"
NAMESPACES = {"olms": OLMS, "dc": DC, "dcq": TERMS}
SCHEMA = "/OLP/htdocs/olms.xsd"


def elements(record: Record) -> str:
    events = ("available", "created", "valid", "modified")
    dated = (each for kind in events for each in record.events if each.kind == kind)
    return "".join(
        [
            *(leaf("dc:title", t.value, t.language) for t in record.titles),
            *(
                leaf("olms:title.alternative", t.value, t.language)
                for t in record.alternative_titles
            ),
            *(leaf("dc:creator", name.inverted) for name in record.creators),
            *map(_subject, record.subjects),
            *_in_english_or_not("description.abstract", record.abstracts),
            *(leaf("dc:contributor", name.inverted) for name in record.contributors),
            leaf("dc:publisher", record.publisher),
            leaf("dcq:date.issued", str(record.issued or "")),
            *(leaf(f"dcq:date.{each.kind}", str(each.date)) for each in dated),
            leaf("dc:type", TYPES.get(record.type, record.type)),
            leaf("dc:type", record.genre),
            HOLDING,
            *(leaf("dc:identifier", labelled(each)) for each in record.identifiers),
            leaf("dc:source", citation_of_container(record)),
            *(leaf("dc:language", language) for language in record.languages),
            *(leaf("dc:rights", text) for text in licence_texts(record)),
            *(leaf("dc:rights", t.value, t.language) for t in record.rights),
            leaf("olms:note.series", record.series),
            *(leaf("olms:note", t.value, t.language) for t in record.all_notes),
        ]
    )


def _subject(subject: Subject) -> str:
    if subject.scheme in ("ccs", "msc"):
        return leaf(f"dcq:subject.{subject.scheme}", subject.value, subject.language)
    return "".join(_in_english_or_not("subject.keyword", [subject]))


def _in_english_or_not(name: str, texts: Iterable[Text | Subject]) -> Iterable[str]:
    for each in texts:
        is_english = primary_language(each.language) in ("", "en")
        yield leaf(
            f"dcq:{name}" if is_english else f"olms:{name}.alternative", each.value, each.language
        )


def enclose(stored_elements: str, holding: Holding) -> str:
    opening = xml.opening(
        "olms:ol", holding.page_url.partition("/documents/")[0] + SCHEMA, NAMESPACES
    )
    page = leaf("dc:identifier", holding.page_url)
    return f"{opening}{stored_elements.replace(HOLDING, page)}</olms:ol>"


PROFILE = XmlFormat("olms", "olms", NAMESPACES, SCHEMA, elements, enclose, tells_of_files=False)
