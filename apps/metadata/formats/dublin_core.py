"""Dublin Core: written simple, as `oai_dc`; read also as the OpenDLib profile has it."""

from lxml import etree

from apps.metadata.formats.fields import EVENTS, record_from
from apps.metadata.identifiers import web_address
from apps.metadata.record import Identifier, Record, Text
from apps.metadata.types import TYPES
from apps.metadata.xml import tag

NAMESPACE = "http://www.openarchives.org/OAI/2.0/oai_dc/"
SCHEMA = "http://www.openarchives.org/OAI/2.0/oai_dc.xsd"
_OPENING = (
    f'<oai_dc:dc xmlns:oai_dc="{NAMESPACE}" xmlns:dc="http://purl.org/dc/elements/1.1/"'
    ' xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
    f' xsi:schemaLocation="{NAMESPACE} {SCHEMA}">'
)


_LANGUAGE = "{http://www.w3.org/XML/1998/namespace}lang"
_AS_NAMED = ("title", "creator", "contributor", "subject", "publisher", "date", "type", "issued")
MEANINGS = {
    **{
        name: name
        for name in (
            *_AS_NAMED,
            "identifier",
            "language",
            "rights",
            "alternative",
            "abstract",
            "note",
            *EVENTS,
        )
    },
    **{f"date.{name}": name for name in ("issued", *EVENTS)},
    **dict.fromkeys(
        ("description", "description.abstract", "description.abstract.alternative"), "abstract"
    ),
    **{
        f"subject.{name}": "subject"
        for name in ("keyword", "ccs", "msc", "alternative", "keyword.alternative")
    },
    "title.alternative": "alternative",
    "source": "container",
    "note.series": "series",
}


def read(root: etree._Element) -> Record:
    """By the elements' own names: the specification's examples disagree on their namespaces."""
    values = (
        (etree.QName(each).localname.lower(), Text(each.text or "", each.get(_LANGUAGE, "")))
        for each in root.iterdescendants("{*}*")
    )
    return record_from(values, MEANINGS, "dc")


def elements(record: Record) -> str:
    """All that does not depend on the library's address, and so can be stored."""
    tags = [tag("dc:title", t.value, t.language) for t in record.titles + record.alternative_titles]
    tags += [tag("dc:creator", name.inverted) for name in record.creators]
    tags += [tag("dc:subject", subject.value, subject.language) for subject in record.subjects]
    tags += [tag("dc:description", t.value, t.language) for t in record.abstracts + record.notes]
    tags += [tag("dc:contributor", name.inverted) for name in record.contributors]
    single = (
        ("dc:publisher", record.publisher),
        ("dc:date", str(record.issued or "")),
        ("dc:type", TYPES.get(record.type, record.type)),
        ("dc:type", record.genre),
        ("dc:source", _citation_of_container(record)),
        ("dc:relation", record.series),
    )
    tags += [tag(name, text) for name, text in single if text]
    tags += [tag("dc:identifier", _identifier(each)) for each in record.identifiers]
    tags += [tag("dc:language", language) for language in record.languages]
    if licence := record.licence:
        tags += [tag("dc:rights", text) for text in (licence.name, licence.url) if text]
    tags += [tag("dc:rights", text.value, text.language) for text in record.rights]
    return "".join(tags)


def enclose(stored_elements: str, page_url: str) -> str:
    # The landing page comes first: harvesters link to the first identifier that is a URL.
    return f"{_OPENING}{tag('dc:identifier', page_url)}{stored_elements}</oai_dc:dc>"


def _identifier(identifier: Identifier) -> str:
    if identifier.scheme == "url":
        return identifier.value
    return web_address(identifier) or f"{identifier.scheme.upper()} {identifier.value}"


def _citation_of_container(record: Record) -> str:
    if not record.container:
        return ""
    volume = record.volume + (f"({record.issue})" if record.issue else "")
    return ", ".join(filter(None, (record.container, volume, record.pages)))
