"""A list of results with its facets, as the search page, an author's and a collection's have it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils.encoding import escape_uri_path
from django.utils.html import format_html_join
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from apps.core.addresses import base_url
from apps.core.errors import Invalid, NotFound
from apps.index.conditions import Condition
from apps.index.queries import MAX_DEPTH, Facet, Order, Results, all_matching, search
from apps.mediator.questions import SINGLE, Meaning, Pair, Question
from apps.metadata.formats.exports import EXPORTS
from apps.metadata.languages import language_name
from apps.metadata.text import clean_line
from apps.registry.actors import actor_for
from apps.transfer.exporting import Export, export_format
from apps.translation.translating import Translated
from apps.web.facets import HEADINGS, facet_boxes, labels_for
from apps.web.links import SearchLinks
from apps.web.listing import entry

PAGE_SIZE = 20
LAST_PAGE = MAX_DEPTH // PAGE_SIZE
NAMED = {
    "collection": HEADINGS[Facet.SET],
    "term": HEADINGS[Facet.SUBJECT],
    "category": _("Category"),
    "like": _("Like"),
}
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
    own: Sequence[Pair] = ()  # `within`, as a search's address would have it
    also_kept: Sequence[str] = ()  # the page's own parameters
    context: dict[str, Any] = field(default_factory=dict)
    status: int = 200
    export: Export | None = None  # if that was asked for instead of the page

    def __post_init__(self) -> None:
        given, path = self.request.GET, escape_uri_path(self.request.path)
        self._question = question = Question.asked_by(given.getlist)
        kept = [
            (n, value) for n in ("sort", *self.also_kept) if (value := clean_line(given.get(n, "")))
        ]
        self.links = SearchLinks(path, [*question.pairs, *kept])
        self.context |= {
            "text": question.text,
            "unfiltered": SearchLinks(path).replaced("q", question.text),
        }
        try:
            self._search()
        except (Invalid, NotFound) as error:
            self.context["problem"], self.status = (
                str(error),
                400 if isinstance(error, Invalid) else 404,
            )

    def rendered(self, template: str, **more: Any) -> HttpResponseBase:
        if self.export:
            return self.export.response(self.request.path.strip("/").rpartition("/")[2])
        return render(self.request, template, self.context | more, status=self.status)

    def _search(self) -> None:
        actor, question = actor_for(self.request.user), self._question
        meaning = question.meaning(actor, get_language() or "en")
        labels = filter_labels(question, meaning)
        self.context["filters"] = [(labels[pair], self.links.toggled(*pair)) for pair in labels]
        page, asked = _page_number(self.request.GET.get("page") or "1"), meaning.search
        wanted = replace(
            asked,
            offset=(page - 1) * PAGE_SIZE,
            limit=PAGE_SIZE,
            facets=tuple(self.facets),
            highlight=True,
            order=self._order(is_ranked=bool(asked.text or asked.condition)),
            within=(*self.within, *asked.within),
            respell=not asked.rewording,
        )
        if named := self.request.GET.get("export"):
            chosen = export_format(named)
            self.export = Export(actor, all_matching(actor, wanted), chosen, base_url(self.request))
            return
        found = search(actor, wanted)
        if page > 1 and wanted.offset >= found.count:
            raise NotFound(_("The results end before page %d.") % page)
        self.context["facets"] = facet_boxes(found, self.links, self.within)
        self._show(found, page)
        self._show_languages(meaning.translated)

    def _show_languages(self, translated: Translated | None) -> None:
        as_typed = SearchLinks(
            self.links.path, [p for p in self.links.pairs if p[0] not in ("across", "from")]
        )
        if translated:
            codes, reads = {*translated.languages, translated.language}, get_language() or "en"
            self.context |= {
                "translated": translated,
                "languages": sorted((language_name(each, reads), each) for each in codes),
                "as_typed": as_typed.page(1),
            }
        elif self._question.text:
            self.context["across"] = as_typed.toggled("across", "true")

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
            "follow": SearchLinks("/account/topics/new", [*self.own, *self._question.pairs]).page(
                1
            ),
            "feed": SearchLinks("/feed.atom", [*self.own, *self._question.pairs]).page(1),
            "export_options": EXPORT_OPTIONS,
            "kept": [*self.own, *(p for p in self._question.pairs if p[0] not in SINGLE)],
            "page": page,
            "start": (page - 1) * PAGE_SIZE + 1,
            "pages": [(n, links.page(n) if isinstance(n, int) else "") for n in numbers],
            "previous": links.page(page - 1) if page > 1 else "",
            "next": links.page(page + 1) if page < last else "",
        }


def filter_labels(question: Question, meaning: Meaning) -> dict[Pair, str]:
    labels = {
        (facet.value, value): f"{HEADINGS[facet]}: {label}"
        for facet, values in question.filters.items()
        for value, label in labels_for(facet, values).items()
    }
    return labels | {pair: f"{NAMED[pair[0]]}: {each}" for pair, each in meaning.named.items()}


def _page_number(given: str) -> int:
    if given.isdecimal() and len(given) < 10 and 1 <= int(given) <= LAST_PAGE:
        return int(given)
    raise Invalid(
        _("Pages are numbered from 1 to %d. To see further, narrow the search.") % LAST_PAGE
    )
