"""Replies as text. Stored XML is joined, never parsed, which is what makes a harvest quick."""

import datetime
import functools
from collections.abc import Mapping
from typing import Protocol

from apps.metadata.xml import escape, tag
from apps.oai.errors import OaiError
from apps.repository.queries.renditions import Listed

_OPENING = (
    '<?xml version="1.0" encoding="UTF-8"?>\n'
    '<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"'
    ' xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
    ' xsi:schemaLocation="http://www.openarchives.org/OAI/2.0/'
    ' http://www.openarchives.org/OAI/2.0/OAI-PMH.xsd">'
)


@functools.lru_cache(maxsize=16)  # a batch of records shares one
def stamp(time: datetime.datetime) -> str:
    return time.astimezone(datetime.UTC).isoformat()[:19] + "Z"


def envelope(
    time: datetime.datetime, url: str, arguments: Mapping[str, str], body: list[str]
) -> bytes:
    echoed = "".join(
        f' {name}="{escape(value)}"' for name, value in arguments.items() if name != "metadata"
    )
    head = [_OPENING, tag("responseDate", stamp(time)), f"<request{echoed}>{escape(url)}</request>"]
    # Line by line: joined first, one Chinese title would widen every character of the page.
    return b"\n".join([line.encode() for line in (*head, *body, "</OAI-PMH>\n")])


def error(problem: OaiError) -> str:
    return f'<error code="{problem.code}">{escape(str(problem))}</error>'


def identifier_prefix(namespace: str) -> str:
    return f"oai:{namespace}:"


def header(item: Listed, prefix: str) -> str:
    assert item.datestamp is not None
    # Handles and set specs have no character that needs escaping.
    sets = "".join([f"<setSpec>{spec}</setSpec>" for spec in item.set_specs])
    status = "" if item.is_available else ' status="deleted"'
    return (
        f"<header{status}><identifier>{prefix}{item.handle}</identifier>"
        f"<datestamp>{stamp(item.datestamp)}</datestamp>{sets}</header>"
    )


def record(item: Listed, prefix: str, about: str = "") -> str:
    if not item.is_available:
        return f"<record>{header(item, prefix)}</record>"
    return f"<record>{header(item, prefix)}<metadata>{item.xml}</metadata>{about}</record>"


class Offered(Protocol):
    @property
    def prefix(self) -> str: ...

    @property
    def namespace(self) -> str: ...

    def schema_url(self, site: str) -> str: ...


def metadata_format(xml_format: Offered, site: str) -> str:
    return (
        f"<metadataFormat>{tag('metadataPrefix', xml_format.prefix)}"
        f"{tag('schema', xml_format.schema_url(site))}"
        f"{tag('metadataNamespace', xml_format.namespace)}</metadataFormat>"
    )


def resumption(token: str, cursor: int, size: int) -> str:
    """An empty token ends a list of several pages. A list of one page has none."""
    if not token and not cursor:
        return ""
    attributes = f'completeListSize="{size}" cursor="{cursor}"'
    return f"<resumptionToken {attributes}>{token}</resumptionToken>"
