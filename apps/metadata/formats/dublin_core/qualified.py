"""Qualified Dublin Core, in the container that OCLC defined for OAI-PMH."""

from apps.metadata.formats.dublin_core.simple import DC, TERMS, citation_of_container, licence_texts
from apps.metadata.formats.serving import HOLDING, XmlFormat, enclosing
from apps.metadata.holding import Holding
from apps.metadata.identifiers import labelled
from apps.metadata.record import Record
from apps.metadata.types import TYPES
from apps.metadata.xml import leaf

NAMESPACES = {"oai_qdc": "http://worldcat.org/xmlschemas/qdc-1.0/", "dc": DC, "dcterms": TERMS}
SCHEMA = "http://worldcat.org/xmlschemas/qdc/1.0/qdc-1.0.xsd"
_EVENTS = {
    **{kind: kind for kind in ("created", "available", "modified", "valid")},
    **{kind: f"date{kind.title()}" for kind in ("submitted", "accepted", "copyrighted")},
}


def elements(record: Record) -> str:
    dated = (each for each in record.events if each.kind in _EVENTS)
    return "".join(
        [
            *(leaf("dc:title", t.value, t.language) for t in record.titles),
            *(leaf("dcterms:alternative", t.value, t.language) for t in record.alternative_titles),
            *(leaf("dc:creator", name.inverted) for name in record.creators),
            *(leaf("dc:contributor", name.inverted) for name in record.contributors),
            *(leaf("dc:subject", each.value, each.language) for each in record.subjects),
            *(leaf("dcterms:abstract", t.value, t.language) for t in record.abstracts),
            *(leaf("dc:description", t.value, t.language) for t in record.all_notes),
            leaf("dc:publisher", record.publisher),
            leaf("dcterms:issued", str(record.issued or "")),
            *(leaf(f"dcterms:{_EVENTS[each.kind]}", str(each.date)) for each in dated),
            leaf("dc:type", TYPES.get(record.type, record.type)),
            leaf("dc:type", record.genre),
            leaf("dcterms:isPartOf", citation_of_container(record)),
            leaf("dc:relation", record.series),
            HOLDING,
            *(leaf("dc:identifier", labelled(each)) for each in record.identifiers),
            *(leaf("dc:language", language) for language in record.languages),
            *(leaf("dcterms:license", text) for text in licence_texts(record)),
            *(leaf("dc:rights", t.value, t.language) for t in record.rights),
        ]
    )


def _own(holding: Holding) -> str:
    return leaf("dc:identifier", holding.page_url)


_ENCLOSE = enclosing("oai_qdc:qualifieddc", SCHEMA, NAMESPACES, _own)
QUALIFIED = XmlFormat("qdc", "qdc", NAMESPACES, SCHEMA, elements, _ENCLOSE, tells_of_files=False)
