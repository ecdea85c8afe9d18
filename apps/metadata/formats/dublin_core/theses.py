"""ETD-MS 1.0, for theses. Its schema fixes the order, and demands an author, subject and date."""

from msgspec import structs

from apps.metadata.formats.dublin_core.simple import licence_texts
from apps.metadata.formats.serving import HOLDING, XmlFormat, enclosing
from apps.metadata.identifiers import labelled
from apps.metadata.record import Record
from apps.metadata.xml import as_uri, leaf

NAMESPACES = {"": "http://www.ndltd.org/standards/metadata/etdms/1.0/"}
SCHEMA = "http://www.ndltd.org/standards/metadata/etdms/1.0/etdms.xsd"


def elements(record: Record) -> str:
    return "".join(
        [
            *(leaf("title", t.value, t.language) for t in record.titles),
            *(leaf("alternativeTitle", t.value, t.language) for t in record.alternative_titles),
            *(leaf("creator", name.inverted) for name in record.creators),
            *(
                leaf("subject", s.value, s.language, scheme=s.scheme, resource=as_uri(s.uri))
                for s in record.subjects
            ),
            *(leaf("description", t.value, t.language) for t in record.abstracts),
            *(leaf("description", t.value, t.language, role="note") for t in record.all_notes),
            leaf("publisher", record.publisher),
            *(leaf("contributor", name.inverted, role=name.role) for name in record.contributors),
            leaf("date", str(structs.replace(record.issued, end=None)) if record.issued else ""),
            leaf("type", "Electronic Thesis or Dissertation"),
            leaf("type", record.genre),
            HOLDING,
            *(leaf("identifier", labelled(each)) for each in record.identifiers),
            *(leaf("language", language) for language in record.languages),
            *(leaf("rights", text) for text in licence_texts(record)),
            *(leaf("rights", t.value, t.language) for t in record.rights),
        ]
    )


ETDMS = XmlFormat(
    *("oai_etdms", "oai_etdms", NAMESPACES, SCHEMA, elements),
    enclosing("thesis", SCHEMA, NAMESPACES, lambda holding: leaf("identifier", holding.page_url)),
    tells_of_files=False,
    needs=("creators", "subjects", "year"),
    only_type="thesis",
)
