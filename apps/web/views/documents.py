"""Landing pages, and the files below them."""

from contextlib import suppress
from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_safe
from django.views.decorators.vary import vary_on_headers

from apps.collection.queries import holding, in_order
from apps.community import reading_lists
from apps.community.actions import notice_visit
from apps.core.addresses import base_url
from apps.core.errors import NotReady
from apps.editor.editing import xml_download
from apps.editor.models import Description
from apps.harvest.provenance import origin_of, other_copies
from apps.index.similarity import similar_to
from apps.metadata.formats.exports import EXPORTS
from apps.metadata.identifiers import web_address
from apps.registry.actors import Actor, actor_for
from apps.registry.context import library_of
from apps.repository.files.responses import file_response
from apps.repository.models import Document, Item, Version
from apps.repository.queries.documents import find_document, find_version
from apps.repository.queries.structure import find_file, structure_of
from apps.usage import counting
from apps.usage.queries import totals_of
from apps.web import discussions, playing, recommending
from apps.web.contents import Contents
from apps.web.listing import Entry, entry, type_label
from apps.web.machines.describing import Described
from apps.web.machines.negotiation import format_asked
from apps.web.machines.signposts import Link, as_header

SIMILAR_SHOWN = 5


@require_safe
@vary_on_headers("Accept")
def landing(request: HttpRequest, authority: str, name: str) -> HttpResponse:
    actor, document, version = addressed(request, authority, name)
    path = document.get_absolute_url()
    query = f"?version={version.number}" if "version" in request.GET else ""
    described = Described(request, version, base_url(request) + path + query)
    if wanted := format_asked(request, version.record):
        return described.response(wanted)
    if (pk := request.GET.get("description", "")).isdecimal():
        held = get_object_or_404(_descriptions(version), schema=int(pk[:17]))
        return xml_download(held.xml, document.handle.replace("/", "-"))
    if request.path != path:
        return redirect(path + query, permanent=True)
    context = _shown(request, actor, version, query)
    if version.withdrawn_at:
        return render(request, "web/document.html", context, status=410)
    context |= described.head(context["contents"].pdf, context["contents"].thumbnail)
    response = render(request, "web/document.html", context)
    response["Link"] = as_header(described.links)
    counting.count(request, document.pk)
    return response


def _descriptions(version: Version) -> QuerySet[Description]:
    return Description.objects.filter(document=version.document_id, document__current=version)


def _shown(request: HttpRequest, actor: Actor, version: Version, query: str) -> dict[str, Any]:
    document, path = version.document, version.document.get_absolute_url()
    origin, copies = origin_of(document, version.record), other_copies(actor, document)
    links = filter(None, map(web_address, version.record.identifiers))
    parts = [] if version.withdrawn_at else structure_of(actor, document, version)
    similar = _similar(actor, [document, *copies], version)
    context: dict[str, Any] = {
        "document": document,
        "version": version,
        "record": version.record,
        "type": type_label(version.record),
        "permanent_url": base_url(request) + path + query,
        "site_url": base_url(request),
        "versions": list(document.versions.defer("record").order_by("-number")),
        "collections": in_order(holding(document)),
        "similar": similar,
        "contents": Contents(parts, path, query),
        **playing.on_landing_page(request, version, parts),
        "exports": [e for e in EXPORTS if not (e.xml and e.xml.lack_in(version.record))],
        "descriptions": _descriptions(version).values_list("schema", "schema__name"),
        "is_own": actor.user_id is not None and actor.user_id == document.owner_id,
        "elsewhere": origin.original if origin else next(links, ""),
        "origin": origin,
        "copies": copies,
        "may_edit": actor.manages(document.authority_id),
    }
    library = library_of(request)
    if library.offers_annotations and version.record.title:
        context["discussion"] = discussions.on_landing_page(actor, document, version)
    if library.offers_ratings and not version.withdrawn_at:
        context["readers"] = readers = recommending.on_landing_page(actor, document)
        context["similar"] = [each for each in similar if each not in readers["also_read"]]
        if request.method == "GET" and "prefetch" not in request.headers.get("Sec-Purpose", ""):
            notice_visit(actor, document)
    if library.shows_statistics or actor.is_librarian:
        context["uses"] = totals_of(document)
    if actor.user_id:
        context["is_listed"] = reading_lists.entries_of(actor).filter(document=document).exists()
    return context


@require_safe
def download(request: HttpRequest, authority: str, name: str, filename: str) -> HttpResponseBase:
    actor, document, version = addressed(request, authority, name)
    upload = find_file(actor, document, version, filename)
    response = file_response(request, upload)
    if "download" in request.GET:
        response["Content-Disposition"] = (
            "attachment;" + response["Content-Disposition"].partition(";")[2]
        )
    page = Link("collection", base_url(request) + document.get_absolute_url(), "text/html")
    response["Link"] = as_header([page])
    deposited = Item.objects.filter(manifestation__view__version=version, filename=filename)
    is_picture = upload.content_type.startswith("image/")
    # Not a thumbnail or a derived page; and the pages of a scan are one download.
    if response.status_code < 400 and (not is_picture or deposited.exists()):
        counting.count(request, document.pk, "pictures" if is_picture else upload.sha256)
    return response


def _similar(actor: Actor, work: list[Document], version: Version) -> list[Entry]:
    with suppress(NotReady):  # the page stands without it
        if not version.withdrawn_at:
            numbers = [each.pk for each in work]
            return list(map(entry, similar_to(actor, numbers, version.record, SIMILAR_SHOWN)))
    return []


def addressed(request: HttpRequest, authority: str, name: str) -> tuple[Actor, Document, Version]:
    actor, number = actor_for(request.user), request.GET.get("version")
    if number is not None and not (number.isdecimal() and len(number) < 10):
        raise Http404
    document = find_document(actor, f"{authority}/{name}")
    return actor, document, find_version(document, None if number is None else int(number))
