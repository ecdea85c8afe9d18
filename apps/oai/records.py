"""GetRecord, ListRecords and ListIdentifiers.

Lists run in the order of (datestamp, id), and a token holds the last pair sent. A record that
changes meanwhile moves to the end of the list, and no other record moves at all.
"""

import datetime
from collections.abc import Callable, Sequence

from django.conf import settings
from msgspec import Struct, structs

from apps.collection import members
from apps.collection.models import SET_PREFIX, Collection
from apps.core.tokens import seal, unseal
from apps.harvest import provenance
from apps.metadata.formats.serving import XmlFormat
from apps.oai import replies
from apps.oai.arguments import TOKEN, Request, window
from apps.oai.errors import Code, OaiError
from apps.registry.actors import STRANGER
from apps.registry.queries import the_library
from apps.repository.models import Document
from apps.repository.models.documents import DocumentQuerySet
from apps.repository.queries.formats import format_named, library_formats
from apps.repository.queries.renditions import Listed, ever_offered, listed


class Harvest(Struct, frozen=True, array_like=True):
    """What is left of a list. Harvesters hold these: add fields only at the end."""

    prefix: str
    set_spec: str
    since: datetime.datetime | None
    until: datetime.datetime | None
    after_id: int = 0  # among those stamped exactly `since`
    cursor: int = 0
    size: int = 0


class Sets:
    """The library's sets and collections. Another provider may divide its records otherwise."""

    def among(self, documents: DocumentQuerySet, spec: str) -> DocumentQuerySet:
        if spec.startswith(SET_PREFIX):
            return members.among(documents, spec)
        return documents.in_set(spec)

    def label(self, found: list[Listed]) -> None:
        specs = members.set_specs_of([item.id for item in found])
        for item in found if specs else ():
            item.set_specs.extend(specs.get(item.id, ()))

    def must_exist(self) -> None:
        if not Collection.objects.exists():  # every set has one
            raise OaiError(Code.NO_SET_HIERARCHY, "This library has no sets.")


OWN_SETS = Sets()


def get_record(request: Request, sets: Sets = OWN_SETS) -> list[str]:
    prefix = replies.identifier_prefix(the_library().oai_namespace)
    xml_format = find_format(request.arguments["metadataPrefix"])
    document = find_item(request.arguments["identifier"], prefix)
    found = _listed(ever_offered(document, xml_format), xml_format, 1, request.site, sets)
    if not found:
        message = f"This record is not offered as {xml_format.prefix}. See ListMetadataFormats."
        raise OaiError(Code.CANNOT_DISSEMINATE_FORMAT, message)
    return _records(found, prefix)


def list_identifiers(request: Request, sets: Sets = OWN_SETS) -> list[str]:
    return _list(request, _headers, "", sets)


def list_records(request: Request, sets: Sets = OWN_SETS) -> list[str]:
    return _list(request, _records, request.site, sets)


def chosen(ids: Sequence[int], xml_format: XmlFormat, site: str) -> list[str]:
    """Those that are public and have the format, in this order. With no `site`, only headers."""
    found = _listed(Document.objects.filter(id__any=ids), xml_format, len(ids), site, OWN_SETS)
    by_id = {item.id: item for item in found if item.is_available}
    prefix = replies.identifier_prefix(the_library().oai_namespace)
    return (_records if site else _headers)([by_id[pk] for pk in ids if pk in by_id], prefix)


def _headers(page: list[Listed], prefix: str) -> list[str]:
    return [replies.header(item, prefix) for item in page]


def _records(page: list[Listed], prefix: str) -> list[str]:
    about = provenance.about([item.id for item in page])
    return [replies.record(item, prefix, about.get(item.id, "")) for item in page]


def find_item(identifier: str, prefix: str) -> DocumentQuerySet:
    handle = identifier[len(prefix) :] if identifier.startswith(prefix) else ""
    found = Document.objects.ever_public().with_handle(handle)
    if not found.exists():
        raise OaiError(Code.ID_DOES_NOT_EXIST, f"There is no record {identifier}.")
    return found


def _listed(
    documents: DocumentQuerySet, xml_format: XmlFormat, limit: int, site: str, sets: Sets
) -> list[Listed]:
    found = listed(STRANGER, documents, xml_format, limit, site)
    sets.label(found)
    return found


def find_format(prefix: str) -> XmlFormat:
    found = format_named(prefix)
    if found is None or found.prefix != prefix:
        offered = ", ".join(each.prefix for each in library_formats().served.values())
        message = f"There is no format '{prefix}'. There are: {offered}."
        raise OaiError(Code.CANNOT_DISSEMINATE_FORMAT, message)
    return found


def _list(
    request: Request, render: Callable[[list[Listed], str], list[str]], site: str, sets: Sets
) -> list[str]:
    harvest, size = _harvest(request), settings.OAI_PAGE_SIZE
    xml_format = find_format(harvest.prefix)
    documents = ever_offered(_remaining(harvest, sets), xml_format)
    found = _listed(documents, xml_format, size + 1, site, sets)
    if not found:
        if harvest.set_spec:
            sets.must_exist()
        raise OaiError(Code.NO_RECORDS_MATCH, "No record matches these arguments.")
    page, token, total = found[:size], "", harvest.cursor + len(found)
    if len(found) > size:
        # Counted once. The list may grow, and some harvesters stop when they reach this size.
        total = max(total, harvest.size or documents.count())
        last = page[-1]
        token = seal(
            structs.replace(
                harvest,
                since=last.datestamp,
                after_id=last.id,
                cursor=harvest.cursor + size,
                size=total,
            )
        )
    prefix = replies.identifier_prefix(the_library().oai_namespace)
    return [*render(page, prefix), replies.resumption(token, harvest.cursor, total)]


def _harvest(request: Request) -> Harvest:
    arguments = request.arguments
    if TOKEN not in arguments:
        return Harvest(arguments["metadataPrefix"], arguments.get("set", ""), *window(arguments))
    if harvest := unseal(arguments[TOKEN], Harvest):
        return harvest
    raise OaiError(Code.BAD_RESUMPTION_TOKEN, "This library did not issue that token.")


def _remaining(harvest: Harvest, sets: Sets) -> DocumentQuerySet:
    documents = Document.objects.ever_public().order_by("datestamp", "pk")
    if harvest.set_spec:
        documents = sets.among(documents, harvest.set_spec)
    if harvest.since:
        documents = documents.filter(datestamp__gte=harvest.since)
    if harvest.after_id:
        documents = documents.exclude(datestamp=harvest.since, pk__lte=harvest.after_id)
    if harvest.until:
        documents = documents.filter(datestamp__lte=harvest.until)
    return documents
