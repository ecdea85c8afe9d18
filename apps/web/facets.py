"""Facets as a page shows them: labels, counts, and links that add or remove a filter."""

from collections.abc import Mapping
from typing import NamedTuple
from urllib.parse import quote_plus, urlencode

from django.urls import reverse
from django.utils.translation import get_language, gettext
from django.utils.translation import gettext_lazy as _

from apps.index.queries import Facet
from apps.metadata.languages import language_name
from apps.metadata.types import TYPES
from apps.repository.models import Set

HEADINGS = {
    Facet.TYPE: _("Type"),
    Facet.YEAR: _("Year"),
    Facet.CREATOR: _("Author"),
    Facet.LANGUAGE: _("Language"),
    Facet.SET: _("Part of"),
}
Filters = Mapping[Facet, list[str]]


class Choice(NamedTuple):
    label: str
    url: str
    matches: str
    is_chosen: bool


class FacetBox(NamedTuple):
    heading: str
    choices: list[Choice]


class SearchLinks:
    """Addresses of searches that differ from one search in one thing."""

    def __init__(self, text: str = "", filters: Filters | None = None) -> None:
        self.pairs = [("q", text)] if text else []
        self.pairs += [
            (f.value, value) for f, values in (filters or {}).items() for value in values
        ]
        self._path = reverse("search")
        self._base = self._url(self.pairs)

    def page(self, number: int) -> str:
        return self._with("page", str(number)) if number > 1 else self._base

    def toggled(self, facet: Facet, value: str) -> str:
        if (facet, value) in self.pairs:
            return self._url([pair for pair in self.pairs if pair != (facet, value)])
        return self._with(facet, value)

    def _with(self, name: str, value: str) -> str:
        return f"{self._base}{'&' if self.pairs else '?'}{name}={quote_plus(value)}"

    def _url(self, pairs: list[tuple[str, str]]) -> str:
        return f"{self._path}?{urlencode(pairs)}" if pairs else self._path


def facet_boxes(
    counts: Mapping[Facet, list[tuple[str, int]]], links: SearchLinks
) -> list[FacetBox]:
    boxes = []
    for facet, pairs in counts.items():
        if facet is Facet.YEAR:
            pairs = sorted(pairs, key=lambda pair: -int(pair[0]))
        labels = labels_for(facet, [value for value, __ in pairs])
        choices = [
            Choice(labels[v], links.toggled(facet, v), f"{count:,}", (facet, v) in links.pairs)
            for v, count in pairs
        ]
        if choices:
            boxes.append(FacetBox(str(HEADINGS[facet]), choices))
    return boxes


def chosen_filters(filters: Filters, links: SearchLinks) -> list[tuple[str, str]]:
    """Each filter's label, and the address of the search without it."""
    return [
        (f"{HEADINGS[facet]}: {label}", links.toggled(facet, value))
        for facet, values in filters.items()
        for value, label in labels_for(facet, values).items()
    ]


def labels_for(facet: Facet, values: list[str]) -> dict[str, str]:
    labels = {value: value for value in values}
    if facet is Facet.TYPE:
        labels |= {value: gettext(TYPES[value]) for value in values if value in TYPES}
    elif facet is Facet.LANGUAGE:
        labels |= {value: language_name(value, get_language()) for value in values}
    elif facet is Facet.SET and values:
        labels |= dict(Set.objects.filter(spec__in=values).values_list("spec", "title"))
    return labels
