"""Records that are not documents: their formats, and their headers."""

import datetime
from collections.abc import Sequence
from typing import NamedTuple

from apps.metadata import xml
from apps.metadata.formats.dublin_core import simple
from apps.metadata.xml import tag
from apps.oai import replies
from apps.oai.errors import Code, OaiError

NAMESPACE, SCHEMA = "urn:opendlib:odl", "/ODL/odl.xsd"


class Format(NamedTuple):
    prefix: str
    root: str
    namespace: str = NAMESPACE
    schema: str = SCHEMA

    def schema_url(self, site: str) -> str:
        return site + self.schema if self.schema.startswith("/") else self.schema

    def listed(self, site: str) -> str:
        return replies.metadata_format(self, site)

    def enclose(self, site: str, *elements: str) -> str:
        namespaces = simple.NAMESPACES if self == DUBLIN_CORE else {"": self.namespace}
        opening = xml.opening(self.root, self.schema_url(site), namespaces)
        return f"{opening}{''.join(elements)}</{self.root}>"


DUBLIN_CORE = Format("oai_dc", "oai_dc:dc", simple.NAMESPACES["oai_dc"], simple.SCHEMA)


def format_among(formats: Sequence[Format], prefix: str | None) -> Format:
    """By default the first."""
    for each in formats:
        if prefix in (None, each.prefix):
            return each
    offered = ", ".join(each.prefix for each in formats)
    raise OaiError(Code.CANNOT_DISSEMINATE_FORMAT, f"Here the formats are: {offered}.")


class Item(NamedTuple):
    identifier: str
    datestamp: datetime.datetime
    metadata: str  # nothing if it is deleted
    sets: Sequence[str] = ()
    about: str = ""

    def header(self) -> str:
        status = "" if self.metadata else ' status="deleted"'
        facts = tag("identifier", self.identifier) + tag("datestamp", replies.stamp(self.datestamp))
        return f"<header{status}>{facts}{''.join(tag('setSpec', e) for e in self.sets)}</header>"

    def record(self) -> str:
        rest = xml.nest("metadata", self.metadata) + xml.nest("about", self.about)
        return f"<record>{self.header()}{rest}</record>"
