from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from apps.index.engine import IndexUnavailable
from apps.index.queries import Facet, Search, search
from apps.registry.actors import actor_for
from apps.web.facets import SearchLinks, facet_boxes
from apps.web.listing import entry

OVERVIEW = Search(limit=6, facets=(Facet.SET, Facet.TYPE, Facet.LANGUAGE), highlight=True)


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    try:
        results = search(actor_for(request.user), OVERVIEW)
    except IndexUnavailable:
        return render(request, "web/home.html", {"is_rebuilding": True})
    context = {
        "count": results.count,
        "entries": [entry(hit) for hit in results.hits],
        "facets": facet_boxes(results.facets, SearchLinks()),
    }
    return render(request, "web/home.html", context)
