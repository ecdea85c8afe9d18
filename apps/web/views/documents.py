"""Landing pages, and the files below them."""

from dataclasses import dataclass
from urllib.parse import quote

from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from apps.core.addresses import base_url
from apps.metadata.identifiers import is_web_address, web_address
from apps.registry.actors import Actor, actor_for
from apps.repository.drafts import Upload
from apps.repository.files.naming import format_name
from apps.repository.files.responses import file_response
from apps.repository.models import Document, Version
from apps.repository.queries.documents import find_document, find_version
from apps.repository.queries.structure import Part, find_file, flatten, structure_of, uploads_of
from apps.web.listing import type_label


@dataclass(frozen=True)
class Offer:
    """Something that a reader can open, or with no `url` is only told of."""

    label: str
    url: str
    upload: Upload | None = None
    may_be_passed_on: bool = True

    @property
    def format(self) -> str:
        upload = self.upload
        return format_name(upload.filename, upload.content_type).upper() if upload else ""


@require_safe
def landing(request: HttpRequest, authority: str, name: str) -> HttpResponse:
    actor, document, version = _addressed(request, authority, name)
    path = document.get_absolute_url()
    query = f"?version={version.number}" if "version" in request.GET else ""
    if request.path != path:
        return redirect(path + query, permanent=True)
    parts = list(flatten(structure_of(actor, document, version)))
    context = {
        "document": document,
        "version": version,
        "record": version.record,
        "type": type_label(version.record),
        "permanent_url": base_url(request) + path + query,
        "versions": list(document.versions.defer("record").order_by("-number")),
        "sets": document.sets.all(),
        "offers": [offer for part in parts for offer in _offers(part, path, query)],
        "closed": [part.view for part in parts if not part.readable],
        "elsewhere": next(filter(None, map(web_address, version.record.identifiers)), ""),
        "may_edit": actor.manages(document.authority_id),
    }
    return render(
        request, "web/document.html", context, status=410 if version.withdrawn_at else 200
    )


@require_safe
def download(request: HttpRequest, authority: str, name: str, filename: str) -> HttpResponseBase:
    return file_response(request, find_file(*_addressed(request, authority, name), filename))


def _addressed(request: HttpRequest, authority: str, name: str) -> tuple[Actor, Document, Version]:
    actor, number = actor_for(request.user), request.GET.get("version")
    if number is not None and not (number.isdecimal() and len(number) < 10):
        raise Http404
    document = find_document(actor, f"{authority}/{name}")
    return actor, document, find_version(document, None if number is None else int(number))


def _offers(part: Part, path: str, query: str) -> list[Offer]:
    offers = []
    if target := part.target:
        url = f"{target.version.document.get_absolute_url()}?version={target.version.number}"
        offers.append(Offer(part.view.display or target.version.record.title, url))
    for manifestation in part.manifestations:
        if manifestation.uri and part.downloadable:
            url = manifestation.uri if is_web_address(manifestation.uri) else ""
            offers.append(Offer(manifestation.display or url or _("Held elsewhere"), url))
        for upload in uploads_of(manifestation):
            url = path + quote(upload.filename, safe="") + query if part.downloadable else ""
            offers.append(Offer(upload.filename, url, upload, part.view.delivering))
    return offers
