from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_safe

from apps.collection.queries import in_order
from apps.harvest.queries import shown_collections
from apps.index.engine import IndexUnavailable
from apps.index.queries import Facet, Search, search
from apps.registry.actors import actor_for
from apps.web.facets import facet_boxes
from apps.web.links import SearchLinks, browse_links
from apps.web.listing import entry
from apps.web.views.collections import cards

OVERVIEW = Search(limit=6, facets=(Facet.TYPE, Facet.LANGUAGE), highlight=True)
MOST_COLLECTIONS = 6


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    try:
        actor = actor_for(request.user)
        results = search(actor, OVERVIEW)
        # Those that a librarian has made come before those that mirror a set.
        top = shown_collections().filter(parent=None).order_by("-set", "pk")[:MOST_COLLECTIONS]
        shown = cards(actor, in_order(top))
    except IndexUnavailable:
        return render(request, "web/home.html", {"is_rebuilding": True})
    context = {
        "count": results.count,
        "gaps": results.gaps,
        "entries": [entry(hit) for hit in results.hits],
        "facets": facet_boxes(results, SearchLinks(reverse("search"))),
        "collections": shown,
        "lists": browse_links(),
    }
    return render(request, "web/home.html", context)
