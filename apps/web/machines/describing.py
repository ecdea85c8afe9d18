"""One version of a document, as its landing page describes it to programs."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.safestring import mark_safe
from msgspec import structs

from apps.core.addresses import base_url
from apps.core.errors import Invalid, NotFound
from apps.core.prepared import Given, prepared
from apps.doi.models import Doi
from apps.registry.actors import actor_for
from apps.registry.context import library_of
from apps.repository.models import Version
from apps.repository.queries.holdings import holding_of
from apps.transfer.exporting import export_format, one_record
from apps.web.machines import negotiation, schema_org, signposts, tags


class Described:
    def __init__(self, request: HttpRequest, version: Version, page_url: str) -> None:
        self._request, self._version, self._site = request, version, base_url(request)
        self._holding = structs.replace(holding_of(version, self._site), page_url=page_url)
        doi = (
            next((value for (value,) in _own_dois(version.document_id)), "")
            if version.record.doi
            else ""
        )
        self.links = list(signposts.links_of(version.record, self._holding, doi))

    def head(self, pdf_path: str, picture_path: str) -> dict[str, Any]:
        record, url, site = self._version.record, self._holding.page_url, self._site
        picture, name = picture_path and site + picture_path, library_of(self._request).name
        return {
            "scholar": tags.for_scholar(record, url, pdf_path and site + pdf_path),
            "previews": tags.for_previews(record, url, picture, name),
            "links": self.links,
            "json_ld": mark_safe(schema_org.described(record, self._holding)),
        }

    def response(self, name: str) -> HttpResponse:
        request, page = self._request, self._holding.page_url
        if name == "linkset":
            linkset = signposts.as_linkset(page, self.links)
            return JsonResponse(linkset, content_type=signposts.LINKSET)
        if name == "json-ld":
            response = HttpResponse(schema_org.described(self._version.record, self._holding))
        else:
            try:
                chosen = export_format(name)
                response = one_record(actor_for(request.user), self._version, chosen, self._site)
            except Invalid as error:
                raise NotFound(str(error)) from error
        if kind := negotiation.BY_NAME.get(name):
            response["Content-Type"] = f"{kind}; charset=utf-8"
        response["Link"] = signposts.as_header([signposts.Link("describes", page, "text/html")])
        return response


@prepared
def _own_dois() -> QuerySet[Any, Any]:
    return Doi.objects.filter(document__id=Given(), state=Doi.State.FINDABLE).values_list("value")
