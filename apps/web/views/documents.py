"""Landing pages, and the files below them."""

from contextlib import suppress
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_safe

from apps.collection.queries import holding, in_order
from apps.community.actions import notice_visit
from apps.core.addresses import base_url
from apps.core.errors import Invalid, NotFound, NotReady
from apps.editor.editing import xml_download
from apps.editor.models import Description
from apps.harvest.provenance import origin_of, other_copies
from apps.index.similarity import similar_to
from apps.metadata.formats.exports import EXPORTS
from apps.metadata.identifiers import web_address
from apps.registry.actors import Actor, actor_for
from apps.registry.context import library_of
from apps.repository.files.responses import file_response
from apps.repository.models import Document, Version
from apps.repository.queries.documents import find_document, find_version
from apps.repository.queries.structure import find_file, structure_of
from apps.transfer.exporting import export_format, one_record
from apps.web import discussions, playing, recommending
from apps.web.contents import Contents
from apps.web.listing import Entry, entry, type_label

SIMILAR_SHOWN = 5


@require_safe
def landing(request: HttpRequest, authority: str, name: str) -> HttpResponse:
    actor, document, version = addressed(request, authority, name)
    path = document.get_absolute_url()
    if wanted := request.GET.get("export"):
        try:
            return one_record(actor, version, export_format(wanted), base_url(request))
        except Invalid as error:
            raise NotFound(str(error)) from error
    described = Description.objects.filter(document=document, document__current=version)
    if (pk := request.GET.get("description", "")).isdecimal():
        return xml_download(
            get_object_or_404(described, schema=int(pk[:17])).xml, document.handle.replace("/", "-")
        )
    query = f"?version={version.number}" if "version" in request.GET else ""
    if request.path != path:
        return redirect(path + query, permanent=True)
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
        "descriptions": described.values_list("schema", "schema__name"),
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
    return render(
        request, "web/document.html", context, status=410 if version.withdrawn_at else 200
    )


@require_safe
def download(request: HttpRequest, authority: str, name: str, filename: str) -> HttpResponseBase:
    return file_response(request, find_file(*addressed(request, authority, name), filename))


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
