"""Identify, ListMetadataFormats and ListSets."""

from django.conf import settings
from django.db.models import Min
from msgspec import Struct

from apps.collection.models import Collection
from apps.core.tokens import seal, unseal
from apps.metadata.xml import tag
from apps.oai import replies
from apps.oai.arguments import TOKEN, Request
from apps.oai.errors import Code, OaiError
from apps.oai.records import OWN_SETS, find_item
from apps.registry.actors import STRANGER
from apps.registry.queries import the_library
from apps.repository.models import Document
from apps.repository.queries.formats import library_formats

_IDENTIFIER_SCHEME = "http://www.openarchives.org/OAI/2.0/oai-identifier"


class SetListing(Struct, frozen=True, array_like=True):
    after_spec: str = ""
    cursor: int = 0


def identify(request: Request, deletions: str = "persistent") -> list[str]:
    library = the_library()
    oldest = Document.objects.aggregate(stamp=Min("datestamp"))["stamp"] or library.created_at
    sample = Document.objects.ever_public().order_by("pk").values_list("handle", flat=True).first()
    prefix = replies.identifier_prefix(library.oai_namespace)
    return [
        tag("repositoryName", library.name),
        tag("baseURL", request.site + request.path),
        tag("protocolVersion", "2.0"),
        tag("adminEmail", library.admin_email),
        tag("earliestDatestamp", replies.stamp(min(oldest, library.created_at))),
        tag("deletedRecord", deletions),
        tag("granularity", "YYYY-MM-DDThh:mm:ssZ"),
        tag("compression", "gzip"),
        f'<description><oai-identifier xmlns="{_IDENTIFIER_SCHEME}"'
        f' xsi:schemaLocation="{_IDENTIFIER_SCHEME} {_IDENTIFIER_SCHEME}.xsd">',
        tag("scheme", "oai"),
        tag("repositoryIdentifier", library.oai_namespace),
        tag("delimiter", ":"),
        tag("sampleIdentifier", prefix + (sample or "authority/name")),
        "</oai-identifier></description>",
    ]


def list_metadata_formats(request: Request) -> list[str]:
    formats = list(library_formats().served.values())
    if identifier := request.arguments.get("identifier"):
        item = find_item(identifier, replies.identifier_prefix(the_library().oai_namespace))
        record = item.visible_to(STRANGER).values_list("current__record", flat=True).first()
        formats = [each for each in formats if not (record and each.lack_in(record))]
    return [replies.metadata_format(each, request.site) for each in formats]


def list_sets(request: Request) -> list[str]:
    token, size = request.arguments.get(TOKEN), settings.OAI_PAGE_SIZE
    listing = unseal(token, SetListing) if token else SetListing()
    if listing is None:
        raise OaiError(Code.BAD_RESUMPTION_TOKEN, "This library did not issue that token.")
    found = list(
        Collection.objects.filter(spec__gt=listing.after_spec).order_by("spec")[: size + 1]
    )
    if not found:
        OWN_SETS.must_exist()
        raise OaiError(Code.BAD_RESUMPTION_TOKEN, "The sets after that token are gone.")
    page = found[:size]
    lines = [f"<set>{tag('setSpec', each.spec)}{tag('setName', each.title)}</set>" for each in page]
    token = seal(SetListing(page[-1].spec, listing.cursor + size)) if len(found) > size else ""
    return [*lines, replies.resumption(token, listing.cursor, Collection.objects.count())]
