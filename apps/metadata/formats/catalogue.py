"""The XML formats in which records are served."""

from collections.abc import Callable
from dataclasses import dataclass

from apps.metadata.formats import dublin_core
from apps.metadata.record import Record


@dataclass(frozen=True)
class XmlFormat:
    name: str  # in OLP
    prefix: str  # in OAI-PMH
    namespace: str
    schema: str
    # Writing has two steps, so that the costly first can be stored while addresses change.
    elements: Callable[[Record], str]
    enclose: Callable[[str, str], str]

    def write(self, record: Record, page_url: str) -> str:
        return self.enclose(self.elements(record), page_url)


DUBLIN_CORE = XmlFormat(
    name="dc",
    prefix="oai_dc",
    namespace=dublin_core.NAMESPACE,
    schema=dublin_core.SCHEMA,
    elements=dublin_core.elements,
    enclose=dublin_core.enclose,
)
XML_FORMATS = (DUBLIN_CORE,)
BY_NAME = {each.name: each for each in XML_FORMATS}
BY_PREFIX = {each.prefix: each for each in XML_FORMATS}
