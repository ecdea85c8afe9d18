from contextlib import suppress

from django.http import HttpRequest, JsonResponse
from django.http.response import HttpResponseBase
from django.views.decorators.http import require_safe

from apps.core.errors import NotReady
from apps.index.suggestions import suggest_searches
from apps.metadata.text import clean_line
from apps.registry.actors import actor_for
from apps.web.results import ResultPage


@require_safe
def results(request: HttpRequest) -> HttpResponseBase:
    return ResultPage(request).rendered("web/search.html")


@require_safe
def suggestions(request: HttpRequest) -> JsonResponse:
    found = []
    with suppress(NotReady):
        found = suggest_searches(actor_for(request.user), clean_line(request.GET.get("q", "")))
    return JsonResponse({"suggestions": found})
