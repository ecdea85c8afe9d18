import math
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from apps.core.errors import Invalid
from apps.index.engine import IndexUnavailable
from apps.index.queries import MAX_DEPTH, Facet, Results, Search, search
from apps.metadata.text import clean_line
from apps.registry.actors import actor_for
from apps.web.facets import SearchLinks, chosen_filters, facet_boxes
from apps.web.listing import entry

PAGE_SIZE = 20
LAST_PAGE = MAX_DEPTH // PAGE_SIZE
MAX_FILTERS = 20


@require_safe
def results(request: HttpRequest) -> HttpResponse:
    text = clean_line(request.GET.get("q", ""))
    filters = {facet: values for facet in Facet if (values := _values(request, facet))}
    links = SearchLinks(text, filters)
    context: dict[str, Any] = {"text": text, "filters": chosen_filters(filters, links)}
    problem, status = "", 200
    try:
        page = _page_number(request.GET.get("page") or "1")
        offset = (page - 1) * PAGE_SIZE
        wanted = Search(text, filters, offset, PAGE_SIZE, tuple(Facet), highlight=True)
        found = search(actor_for(request.user), wanted)
    except Invalid as error:
        problem, status = str(error), 400
    except IndexUnavailable:
        problem, status = _("The search index is being rebuilt. Try again in a moment."), 503
    else:
        if page > 1 and offset >= found.count:
            problem, status = _("The results end before page %d.") % page, 404
        else:
            context |= _page(found, page, links)
    context |= {"problem": problem, "unfiltered": SearchLinks(text).page(1)}
    return render(request, "web/search.html", context, status=status)


def _values(request: HttpRequest, facet: Facet) -> list[str]:
    values = filter(None, map(clean_line, request.GET.getlist(facet)))
    return list(dict.fromkeys(values))[:MAX_FILTERS]


def _page_number(given: str) -> int:
    if given.isdecimal() and len(given) < 10 and 1 <= int(given) <= LAST_PAGE:
        return int(given)
    raise Invalid(
        _("Pages are numbered from 1 to %d. To see further, narrow the search.") % LAST_PAGE
    )


def _page(found: Results, page: int, links: SearchLinks) -> dict[str, Any]:
    last = min(math.ceil(found.count / PAGE_SIZE), LAST_PAGE)
    numbers = Paginator(range(last), 1).get_elided_page_range(page, on_each_side=2, on_ends=1)
    return {
        "found": found,
        "entries": [entry(hit) for hit in found.hits],
        "facets": facet_boxes(found.facets, links),
        "page": page,
        "start": (page - 1) * PAGE_SIZE + 1,
        "pages": [(n, links.page(n) if isinstance(n, int) else "") for n in numbers],
        "previous": links.page(page - 1) if page > 1 else "",
        "next": links.page(page + 1) if page < last else "",
    }
