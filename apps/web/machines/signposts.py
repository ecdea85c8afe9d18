"""FAIR Signposting: typed links to a work's identifier, authors, files and descriptions."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from django.utils.encoding import iri_to_uri

from apps.metadata.holding import Holding
from apps.metadata.record import Record
from apps.web.machines import negotiation, schema_org

LINKSET = "application/linkset+json"
MOST_HEADER_BYTES = 2500  # nginx allows 4 kB for all of a reply's headers


class Link(NamedTuple):
    rel: str
    href: str
    type: str = ""
    profile: str = ""


def links_of(record: Record, holding: Holding, own_doi: str) -> Iterator[Link]:
    """Only the library's own DOI leads back to this page, as `cite-as` must."""
    page = holding.page_url

    def variant(name: str) -> str:
        return f"{page}{'&' if '?' in page else '?'}export={name}"

    yield Link("linkset", variant("linkset"), LINKSET)
    yield Link("cite-as", f"https://doi.org/{own_doi}" if own_doi else page)
    yield Link("type", "https://schema.org/AboutPage")
    yield Link("type", f"https://schema.org/{schema_org.type_of(record)}")
    if record.licence and record.licence.url:
        yield Link("license", record.licence.url)
    for kind, (name, profile) in negotiation.offered_for(record).items():
        yield Link("describedby", variant(name), kind, profile)
    yield from (Link("item", each.url, each.content_type) for each in holding.files)
    orcids = dict.fromkeys(each.orcid for each in record.creators if each.orcid)
    yield from (Link("author", f"https://orcid.org/{each}") for each in orcids)


def as_header(links: Iterable[Link]) -> str:
    """As many as fit. The first leads to them all."""
    header = ""
    for link in links:
        facts = ((name, getattr(link, name)) for name in ("rel", "type", "profile"))
        written = f"<{iri_to_uri(link.href)}>" + "".join(f'; {n}="{v}"' for n, v in facts if v)
        if len(header) + len(written) < MOST_HEADER_BYTES:
            header += f", {written}" if header else written
    return header


def as_linkset(page_url: str, links: Iterable[Link]) -> dict[str, Any]:
    """RFC 9264. Files and descriptions point back at the page."""
    own: dict[str, Any] = {"anchor": page_url}
    others, back = [], [{"href": page_url, "type": "text/html"}]
    for link in (each for each in links if each.rel != "linkset"):
        target = {name: value for name, value in link._asdict().items() if value and name != "rel"}
        own.setdefault(link.rel, []).append(target)
        if inverse := {"item": "collection", "describedby": "describes"}.get(link.rel):
            others.append({"anchor": link.href, inverse: back})
    return {"linkset": [own, *others]}
