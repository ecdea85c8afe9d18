"""A list of results with its facets, as the search page, an author's and a collection's have it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils.encoding import escape_uri_path
from django.utils.html import format_html_join
from django.utils.translation import gettext_lazy as _

from apps.collection.queries import find_collection
from apps.core.addresses import base_url
from apps.core.errors import Invalid, NotFound
from apps.index.conditions import Condition, Has, Not
from apps.index.queries import MAX_DEPTH, Facet, Order, Results, Search, all_matching, search
from apps.index.similarity import likeness_to
from apps.metadata.formats.exports import EXPORTS
from apps.metadata.text import clean_line
from apps.registry.actors import actor_for
from apps.repository.queries.documents import find_document, find_version
from apps.transfer.exporting import Export, export_format
from apps.web.facets import HEADINGS, chosen_filters, facet_boxes
from apps.web.links import SearchLinks
from apps.web.listing import entry

PAGE_SIZE = 20
LAST_PAGE = MAX_DEPTH // PAGE_SIZE
MAX_FILTERS = 20
EXPORT_OPTIONS = format_html_join(
    "", '<option value="{}">{}</option>', ((e.name, e.label) for e in EXPORTS)
)
ORDERS = {
    Order.RELEVANCE: _("Relevance"),
    Order.ADDED: _("Recently added"),
    Order.NEWEST: _("Newest"),
    Order.OLDEST: _("Oldest"),
    Order.TITLE: _("Title"),
}


@dataclass
class ResultPage:
    request: HttpRequest
    within: list[Condition] = field(default_factory=list)
    facets: Sequence[Facet] = tuple(HEADINGS)
    usual_order: Order = Order.ADDED  # when there is nothing to rank by
    context: dict[str, Any] = field(default_factory=dict)
    status: int = 200
    export: Export | None = None  # if that was asked for instead of the page

    def __post_init__(self) -> None:
        text, path = clean_line(self.request.GET.get("q", "")), escape_uri_path(self.request.path)
        names = (*Facet, "collection", "like", "sort")
        pairs = [(str(name), value) for name in names for value in self._values(name)]
        self.links = SearchLinks(path, [("q", text), *pairs] if text else pairs)
        self.context |= {
            "text": text,
            "unfiltered": SearchLinks(path).replaced("q", text),
        }
        try:
            self._search(text)
        except (Invalid, NotFound) as error:
            self.context["problem"], self.status = (
                str(error),
                400 if isinstance(error, Invalid) else 404,
            )

    def rendered(self, template: str, **more: Any) -> HttpResponseBase:
        if self.export:
            return self.export.response(self.request.path.strip("/").rpartition("/")[2])
        return render(self.request, template, self.context | more, status=self.status)

    def _values(self, name: str) -> list[str]:
        values = filter(None, map(clean_line, self.request.GET.getlist(name)))
        return list(dict.fromkeys(values))[:MAX_FILTERS]

    def _search(self, text: str) -> None:
        filters = {facet: values for facet in Facet if (values := self._values(facet))}
        self.context["filters"] = chosen_filters(filters, self.links)
        page, likeness = _page_number(self.request.GET.get("page") or "1"), self._likeness()
        already_within = list(self.within)
        for name in self._values("collection"):
            collection = find_collection(name)
            self.within.append(collection.resolved)
            self._show_filter(f"{HEADINGS[Facet.SET]}: {collection}", "collection", name)
        order = self._order(is_ranked=bool(text or likeness))
        wanted = Search(
            *(text, filters, (page - 1) * PAGE_SIZE, PAGE_SIZE, tuple(self.facets)),
            highlight=True,
            order=order,
            condition=likeness,
            within=tuple(self.within),
            respell=True,
        )
        actor = actor_for(self.request.user)
        if asked := self.request.GET.get("export"):
            chosen = export_format(asked)
            self.export = Export(actor, all_matching(actor, wanted), chosen, base_url(self.request))
            return
        found = search(actor, wanted)
        if page > 1 and wanted.offset >= found.count:
            raise NotFound(_("The results end before page %d.") % page)
        self.context["facets"] = facet_boxes(found, self.links, already_within)
        self._show(found, page)

    def _likeness(self) -> Condition | None:
        records = []
        for handle in self._values("like"):
            document = find_document(actor_for(self.request.user), handle)
            records.append(find_version(document).record)
            self.within.append(Not(Has("number", str(document.pk))))
            self._show_filter(_("Like: %s") % document, "like", handle)
        return likeness_to(records) if records else None

    def _show_filter(self, label: str, name: str, value: str) -> None:
        self.context["filters"].append((label, self.links.toggled(name, value)))

    def _order(self, is_ranked: bool) -> Order:
        usual = Order.RELEVANCE if is_ranked else self.usual_order
        given = self.request.GET.get("sort", "")
        order = Order(given) if given in ORDERS else usual
        self.context["orders"] = [
            (label, self.links.replaced("sort", "" if each is usual else each), each is order)
            for each, label in ORDERS.items()
            if each is not (Order.ADDED if is_ranked else Order.RELEVANCE)
        ]
        return order

    def _show(self, found: Results, page: int) -> None:
        last, links = min(math.ceil(found.count / PAGE_SIZE), LAST_PAGE), self.links
        numbers = Paginator(range(last), 1).get_elided_page_range(page, on_each_side=2, on_ends=1)
        self.context |= {
            "found": found,
            "entries": [entry(hit) for hit in found.hits],
            "respelled": links.replaced("q", found.suggestion),
            "asked": links.pairs,
            "export_options": EXPORT_OPTIONS,
            "kept": [pair for pair in links.pairs if pair[0] not in ("q", "sort")],
            "page": page,
            "start": (page - 1) * PAGE_SIZE + 1,
            "pages": [(n, links.page(n) if isinstance(n, int) else "") for n in numbers],
            "previous": links.page(page - 1) if page > 1 else "",
            "next": links.page(page + 1) if page < last else "",
        }


def _page_number(given: str) -> int:
    if given.isdecimal() and len(given) < 10 and 1 <= int(given) <= LAST_PAGE:
        return int(given)
    raise Invalid(
        _("Pages are numbered from 1 to %d. To see further, narrow the search.") % LAST_PAGE
    )
