"""What OAI-PMH says around a record: its header, and where it has been before."""

import html
import re

from lxml import etree
from msgspec import Struct

from apps.metadata.text import clean_line
from apps.metadata.xml_trees import Element

MAX_HOPS = 20
_IDENTIFIER = re.compile(r"<(?:[\w.-]+:)?header\b.*?<(?:[\w.-]+:)?identifier>([^<]*)<", re.DOTALL)


class Hop(Struct, frozen=True, omit_defaults=True, gc=False):
    """One harvest, as a provenance container tells it. Stored: add fields, never rename them."""

    base_url: str
    identifier: str
    datestamp: str
    namespace: str
    harvested: str
    is_altered: bool = True


class Envelope(Struct, frozen=True, gc=False):
    identifier: str = ""
    datestamp: str = ""
    set_specs: tuple[str, ...] = ()
    namespace: str = ""  # of the record proper
    hops: tuple[Hop, ...] = ()  # the latest first


def envelope_of(record: Element) -> Envelope:
    """Of a tree that still has its namespaces."""
    header, content = record.find("{*}header"), record.find("{*}metadata/*")
    if header is None:
        return Envelope()
    origins = record.findall("{*}about//{*}originDescription")[:MAX_HOPS]
    return Envelope(
        _text(header, "identifier"),
        _text(header, "datestamp"),
        tuple([clean_line(each.text or "") for each in header.iterchildren("{*}setSpec")]),
        "" if content is None else etree.QName(content).namespace or "",
        tuple(map(_hop, origins)),
    )


def envelope_in_broken(text: str) -> Envelope:
    found = _IDENTIFIER.search(text[:10_000])
    return Envelope(clean_line(html.unescape(found[1])) if found else "")


def _hop(origin: Element) -> Hop:
    return Hop(
        _text(origin, "baseURL"),
        _text(origin, "identifier"),
        _text(origin, "datestamp"),
        _text(origin, "metadataNamespace"),
        clean_line(origin.get("harvestDate", "")),
        origin.get("altered") not in ("false", "0"),
    )


def _text(parent: Element, name: str) -> str:
    found = next(parent.iterchildren("{*}" + name), None)
    return "" if found is None else clean_line(found.text or "")
