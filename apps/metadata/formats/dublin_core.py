"""Simple Dublin Core, in the `oai_dc` container."""

from collections.abc import Iterator

from apps.metadata.identifiers import web_address
from apps.metadata.record import Identifier, Record
from apps.metadata.types import TYPES
from apps.metadata.xml import tag

NAMESPACE = "http://www.openarchives.org/OAI/2.0/oai_dc/"
SCHEMA = "http://www.openarchives.org/OAI/2.0/oai_dc.xsd"
_OPENING = (
    f'<oai_dc:dc xmlns:oai_dc="{NAMESPACE}" xmlns:dc="http://purl.org/dc/elements/1.1/"'
    ' xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
    f' xsi:schemaLocation="{NAMESPACE} {SCHEMA}">'
)


def elements(record: Record) -> str:
    """All that does not depend on the library's address, and so can be stored."""
    return "".join(
        tag(f"dc:{name}", text, language) for name, text, language in _values(record) if text
    )


def enclose(stored_elements: str, page_url: str) -> str:
    # The landing page comes first: harvesters link to the first identifier that is a URL.
    return f"{_OPENING}{tag('dc:identifier', page_url)}{stored_elements}</oai_dc:dc>"


def _values(record: Record) -> Iterator[tuple[str, str, str]]:
    yield from (("title", t.value, t.language) for t in record.titles + record.alternative_titles)
    yield from (("creator", name.inverted, "") for name in record.creators)
    yield from (("subject", subject.value, subject.language) for subject in record.subjects)
    yield from (("description", t.value, t.language) for t in record.abstracts + record.notes)
    yield "publisher", record.publisher, ""
    yield from (("contributor", name.inverted, "") for name in record.contributors)
    yield "date", str(record.issued or ""), ""
    yield "type", TYPES.get(record.type, record.type), ""
    yield "type", record.genre, ""
    yield from (("identifier", _identifier(each), "") for each in record.identifiers)
    yield "source", _citation_of_container(record), ""
    yield from (("language", language, "") for language in record.languages)
    yield "relation", record.series, ""
    yield from (("rights", text.value, text.language) for text in record.rights)


def _identifier(identifier: Identifier) -> str:
    if identifier.scheme == "url":
        return identifier.value
    return web_address(identifier) or f"{identifier.scheme.upper()} {identifier.value}"


def _citation_of_container(record: Record) -> str:
    if not record.container:
        return ""
    volume = record.volume + (f"({record.issue})" if record.issue else "")
    return ", ".join(filter(None, (record.container, volume, record.pages)))
