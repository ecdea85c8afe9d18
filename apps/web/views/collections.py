from collections.abc import Sequence
from typing import NamedTuple

from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_safe

from apps.collection.actions import may_curate
from apps.collection.models import Collection, Picture
from apps.collection.queries import find_collection, in_order, lineage, sizes, tree_of
from apps.harvest.queries import shown_collections
from apps.index.queries import Facet
from apps.index.reading import open_index
from apps.meta.routing import current_route
from apps.metadata.text import clean_line
from apps.registry.actors import Actor, actor_for
from apps.web.facets import HEADINGS
from apps.web.links import browse_links
from apps.web.results import ResultPage


class Card(NamedTuple):
    collection: Collection
    size: int
    parts: Sequence[Collection] = ()


def cards(actor: Actor, collections: Sequence[Collection]) -> list[Card]:
    counts = sizes(actor, collections) if collections else {}
    return [Card(each, counts[each.pk]) for each in collections]


@require_safe
def overview(request: HttpRequest) -> HttpResponse:
    actor, found = actor_for(request.user), shown_collections()
    if owner := clean_line(request.GET.get("owner", "")):
        found = found.filter(owner__username__iexact=owner)
    branches = tree_of(found)
    shown = [
        card._replace(parts=[each.collection for each in branch.children])
        for card, branch in zip(
            cards(actor, [each.collection for each in branches]), branches, strict=True
        )
    ]
    gaps = open_index().gaps if shown and current_route() else []
    context = {"cards": shown, "may_add": may_curate(actor), "gaps": gaps}
    return render(request, "web/collections.html", context)


@require_safe
def collection(request: HttpRequest, name: str) -> HttpResponseBase:
    actor, found = actor_for(request.user), find_collection(name)
    if found.name != name:
        return redirect(found)
    facets = [facet for facet in HEADINGS if facet in found.fields or facet is Facet.SET]
    return ResultPage(request, [found.resolved], facets, own=[("collection", found.name)]).rendered(
        "web/collection.html",
        collection=found,
        above=lineage(found),
        # Only on its front page: they would push a search's results out of sight.
        parts=[] if request.GET else cards(actor, in_order(found.children.all())),
        lists=browse_links(found),
        may_edit=may_curate(actor, found),
    )


@require_safe
@cache_control(public=True, max_age=86400)  # pages put its digest in the address
def picture(request: HttpRequest, name: str) -> HttpResponse:
    held = get_object_or_404(Picture.objects.exclude(webp=b""), collection=find_collection(name))
    return HttpResponse(held.webp, content_type="image/webp")
