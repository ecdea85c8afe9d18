from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_safe

from apps.browse.queries import FILED, Listing
from apps.collection.queries import find_collection
from apps.index.conditions import Condition
from apps.index.filing import Heading, name_key, title_key
from apps.index.hits import load_hits
from apps.index.queries import Facet, every_value
from apps.metadata.text import clean_line
from apps.registry.actors import Actor, actor_for
from apps.web.facets import labels_for
from apps.web.letters import letter_links
from apps.web.links import LISTS, SearchLinks, author_path, browse_links
from apps.web.listing import entry

TITLES_PER_PAGE = 25
ALIASES = {"creator": "author", "date": "year"}


@require_safe
def listing(request: HttpRequest, field: str) -> HttpResponse:
    if ALIASES.get(field, field) not in LISTS:
        raise Http404
    field, label = LISTS[ALIASES.get(field, field)]
    actor, name = actor_for(request.user), clean_line(request.GET.get("collection", ""))
    collection = find_collection(name) if name else None
    within = (collection.resolved,) if collection else ()
    results = SearchLinks(collection.get_absolute_url() if collection else reverse("search"))
    if field in FILED:
        here = SearchLinks(request.path, [("collection", name)] if name else [])
        context = _filed(request, actor, field, within, here, results)
    else:
        context = {"rows": _counted(actor, Facet(field), within, results)}
    context |= {"field": field, "label": label, "collection": collection}
    return render(request, "web/browse.html", context | {"lists": browse_links(collection)})


def _filed(
    request: HttpRequest,
    actor: Actor,
    field: str,
    within: tuple[Condition, ...],
    here: SearchLinks,
    results: SearchLinks,
) -> dict[str, Any]:
    typed, after, before = (
        clean_line(request.GET.get(name, "")) for name in ("from", "after", "before")
    )
    key, _, label = (before or after).partition("|")
    if typed:
        key, label = name_key(typed) if field == "creator" else title_key(typed, "en"), ""
    headings, size = (
        Listing(actor, field, within),
        {"size": TITLES_PER_PAGE} if field == "title" else {},
    )
    page = headings.page(Heading(key, label), backwards=bool(before and not typed), **size)
    if not page.entries and key:  # past an end: the page at that end
        page = headings.page(
            Heading("" if before else "\U0010ffff", ""), backwards=not before, **size
        )
    shown = [each.heading for each in page.entries]
    here_at = shown[0].key[0] if shown else ""
    context: dict[str, Any] = {
        "typed": typed,
        "initials": [
            (label, here.replaced("from", letters[0]), here_at in letters)
            for label, letters in letter_links(headings.initials).items()
        ],
        "previous": here.replaced("before", "|".join(shown[0]))
        if shown and page.has_previous
        else "",
        "next": here.replaced("after", "|".join(shown[-1])) if shown and page.has_next else "",
    }
    if field == "title":
        hits = load_hits(actor, {int(each.label): 0 for each in shown}, None)
        return context | {"entries": [entry(hit) for hit in hits]}
    has_own_page = field == "creator" and not within
    rows = [
        (
            each.label,
            author_path(each.label) if has_own_page else results.toggled(field, each.label),
            f"{count:,}",
        )
        for each, count in page.entries
    ]
    return context | {"rows": rows, "has_own_page": has_own_page}


def _counted(
    actor: Actor, facet: Facet, within: tuple[Condition, ...], results: SearchLinks
) -> list[tuple[str, str, str]]:
    """A field with few values has them all on one page."""
    counts = every_value(actor, facet, within, browsing=True)
    labels = labels_for(facet, list(counts))
    if facet is Facet.YEAR:
        values = sorted(counts, key=int, reverse=True)
    else:
        values = sorted(counts, key=lambda value: title_key(labels[value], "en"))
    return [(labels[each], results.toggled(facet, each), f"{counts[each]:,}") for each in values]
