"""Where harvested documents came from, for readers and for other harvesters."""

import re
from collections.abc import Collection
from typing import Any, NamedTuple
from urllib.parse import quote, urlencode

from django.db.models import Q, QuerySet

from apps.core.prepared import Given, prepared
from apps.harvest.addresses import host_of, is_remote
from apps.harvest.datestamps import regular, written
from apps.harvest.models import Item, Source
from apps.metadata import xml
from apps.metadata.formats.envelopes import Hop
from apps.metadata.identifiers import web_address
from apps.metadata.record import Record
from apps.registry.actors import Actor
from apps.repository.models import Document, Duplicate
from apps.repository.queries.documents import catalogue

NAMESPACE = "http://www.openarchives.org/OAI/2.0/provenance"
_OPENING = xml.opening("provenance", f"{NAMESPACE}.xsd", {"": NAMESPACE})
_PLAIN_URI = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:(?!//)[\w.:/+-]*", re.ASCII)


class Origin(NamedTuple):
    item: Item
    original: str  # where a reader finds it at the source, if anywhere


def about(document_ids: Collection[int]) -> dict[int, str]:
    """OAI-PMH's provenance container, for those that were harvested."""
    sources = Source.objects.values_list("pk", "address", "authority__name")
    bases = {pk: _base_url(address, name) for pk, address, name in sources}
    if not bases:
        return {}
    rows = Item.objects.filter(document__id__any=document_ids).values_list(
        "document", "source", "identifier", "datestamp", "namespace", "harvested_at", "hops"
    )
    found = {}
    for pk, source_id, identifier, datestamp, namespace, harvested_at, hops in rows:
        own = Hop(bases[source_id], identifier, datestamp, namespace, written(harvested_at))
        inner = ""
        for hop in reversed((own, *(hops or ()))):
            inner = _description(hop, inner, own.harvested)
        found[pk] = f"<about>{_OPENING}{inner}</provenance></about>"
    return found


def _base_url(address: str, name: str) -> str:
    """A path on this machine is nobody else's business."""
    return address if is_remote(address) else f"urn:opendlib:source:{name}"


def _description(hop: Hop, inner: str, latest: str) -> str:
    """The schema needs both dates. One that cannot be read was no later than the harvest."""
    harvested = regular(hop.harvested) or latest
    return (
        f'<originDescription harvestDate="{harvested}" altered="{str(hop.is_altered).lower()}">'
        f"<baseURL>{_uri(hop.base_url)}</baseURL><identifier>{_uri(hop.identifier)}</identifier>"
        f"<datestamp>{regular(hop.datestamp) or harvested}</datestamp>"
        f"<metadataNamespace>{_uri(hop.namespace)}</metadataNamespace>{inner}</originDescription>"
    )


def _uri(text: str) -> str:
    if _PLAIN_URI.fullmatch(text):
        return text
    if web := xml.as_uri(text):
        return xml.escape(web)
    scheme = re.match(r"[A-Za-z][A-Za-z0-9+.-]*:(?!//)", text)
    start = scheme[0] if scheme else ""
    rest = re.sub(r"%(?![0-9A-Fa-f]{2})", "%25", text[len(start) :])
    return xml.escape(start + quote(rest, safe="%/@!$&'()*+,;=" + ":?" * bool(start)))


def origin_of(document: Document, record: Record) -> Origin | None:
    if not document.authority.is_harvested:
        return None
    item = Item.objects.select_related("source").filter(document=document).first()
    return Origin(item, _original(item, record)) if item else None


def _original(item: Item, record: Record) -> str:
    """A link to the source's own site, else any of the record's, else the source's XML."""
    source, links = item.source, list(filter(None, map(web_address, record.identifiers)))
    if own := [each for each in links if host_of(each) == host_of(source.address)] or links:
        return own[0]
    if source.kind != Source.Kind.PROVIDER:
        return ""
    identifier = item.identifier.removeprefix(source.id_prefix)
    query = {"verb": "GetRecord", "metadataPrefix": source.prefix, "identifier": identifier}
    return f"{source.address}{'&' if '?' in source.address else '?'}{urlencode(query)}"


def other_copies(actor: Actor, document: Document) -> list[Document]:
    """The documents of the same work, the one that stands for it first."""
    if (shown := next((pk for (pk,) in _standing_for(document.pk)), None)) is None:
        return []
    ids = [shown, *Duplicate.objects.filter(shown=shown).values_list("document", flat=True)]
    others = catalogue(actor).filter(id__any=ids).exclude(pk=document.pk)
    return sorted(others.select_related("authority"), key=lambda each: (each.pk != shown, each.pk))


@prepared
def _standing_for() -> QuerySet[Any, Any]:
    pairs = Duplicate.objects.filter(Q(document__id=Given()) | Q(shown__id=Given()))
    return pairs.order_by("pk").values_list("shown")[:1]
