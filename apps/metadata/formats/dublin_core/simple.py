"""Simple Dublin Core, as `oai_dc`."""

from apps.metadata import xml
from apps.metadata.formats.serving import XmlFormat
from apps.metadata.holding import Holding
from apps.metadata.identifiers import labelled
from apps.metadata.record import Record
from apps.metadata.types import TYPES
from apps.metadata.xml import tag

DC, TERMS = "http://purl.org/dc/elements/1.1/", "http://purl.org/dc/terms/"
NAMESPACES = {"oai_dc": "http://www.openarchives.org/OAI/2.0/oai_dc/", "dc": DC}
SCHEMA = "http://www.openarchives.org/OAI/2.0/oai_dc.xsd"
COMMON_ROLES = ("chair", "compiler", "composer", "curator", "director", "performer", "producer")
_OPENING = xml.opening("oai_dc:dc", SCHEMA, NAMESPACES)


def elements(record: Record) -> str:
    tags = [tag("dc:title", t.value, t.language) for t in record.titles + record.alternative_titles]
    tags += [tag("dc:creator", name.inverted) for name in record.creators]
    tags += [tag("dc:subject", subject.value, subject.language) for subject in record.subjects]
    tags += [
        tag("dc:description", t.value, t.language) for t in record.abstracts + record.all_notes
    ]
    tags += [tag("dc:contributor", name.inverted) for name in record.contributors]
    single = (
        ("dc:publisher", record.publisher),
        ("dc:date", str(record.issued or "")),
        ("dc:type", TYPES.get(record.type, record.type)),
        ("dc:type", record.genre),
        ("dc:source", citation_of_container(record)),
        ("dc:relation", record.series),
    )
    tags += [tag(name, text) for name, text in single if text]
    tags += [tag("dc:identifier", labelled(each)) for each in record.identifiers]
    tags += [tag("dc:language", language) for language in record.languages]
    tags += [tag("dc:rights", text) for text in licence_texts(record)]
    tags += [tag("dc:rights", text.value, text.language) for text in record.rights]
    return "".join(tags)


def enclose(stored_elements: str, holding: Holding) -> str:
    # The landing page comes first: harvesters link to the first identifier that is a URL.
    page = tag("dc:identifier", holding.page_url) if holding.page_url else ""
    return f"{_OPENING}{page}{stored_elements}</oai_dc:dc>"


def licence_texts(record: Record) -> list[str]:
    licence = record.licence
    return list(dict.fromkeys(filter(None, (licence.name, licence.url)))) if licence else []


def citation_of_container(record: Record) -> str:
    if not record.container:
        return ""
    volume = record.volume + (f"({record.issue})" if record.issue else "")
    return ", ".join(filter(None, (record.container, volume, record.pages)))


DUBLIN_CORE = XmlFormat("dc", "oai_dc", NAMESPACES, SCHEMA, elements, enclose, tells_of_files=False)
