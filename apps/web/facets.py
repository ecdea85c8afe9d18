"""Facets as a page shows them: labels, counts, and links that add or remove a filter."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from django.utils.translation import get_language, gettext
from django.utils.translation import gettext_lazy as _

from apps.index.queries import Facet
from apps.index.search_indexes import OPEN, RECORD_ONLY, RESTRICTED
from apps.metadata.languages import language_name
from apps.metadata.types import TYPES
from apps.repository.models import Set
from apps.web.links import SearchLinks

HEADINGS = {
    Facet.SET: _("Collection"),
    Facet.YEAR: _("Year"),
    Facet.TYPE: _("Type"),
    Facet.CREATOR: _("Author"),
    Facet.SUBJECT: _("Subject"),
    Facet.LANGUAGE: _("Language"),
    Facet.ACCESS: _("Access"),
}
ACCESS = {OPEN: _("Open access"), RESTRICTED: _("Restricted"), RECORD_ONLY: _("Record only")}
MOST_SHOWN = 10


class Choice(NamedTuple):
    label: str
    url: str
    matches: str
    is_chosen: bool


class FacetBox(NamedTuple):
    heading: str
    choices: list[Choice]


class Tally(NamedTuple):
    """A collection that is no set, and how many of the results it has."""

    name: str
    title: str
    matches: int


def facet_boxes(
    counts: Mapping[Facet, list[tuple[str, int]]], links: SearchLinks, tallies: Sequence[Tally] = ()
) -> list[FacetBox]:
    boxes = []
    for facet, pairs in counts.items():
        labels = labels_for(facet, [value for value, __ in pairs])
        rows = [(facet.value, value, labels[value], count) for value, count in pairs]
        if facet is Facet.YEAR:
            rows.sort(key=lambda row: -int(row[1]))
        elif facet is Facet.SET:
            rows += [("collection", *tally) for tally in tallies if tally.matches]
            rows.sort(key=lambda row: -row[3])
        choices = [
            Choice(label, links.toggled(name, value), f"{count:,}", (name, value) in links.pairs)
            for name, value, label, count in rows[:MOST_SHOWN]
        ]
        if choices:
            boxes.append(FacetBox(str(HEADINGS[facet]), choices))
    return boxes


def chosen_filters(filters: Mapping[Facet, list[str]], links: SearchLinks) -> list[tuple[str, str]]:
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
    elif facet is Facet.ACCESS:
        labels |= {value: str(ACCESS[value]) for value in values if value in ACCESS}
    elif facet is Facet.SET and values:
        # On every result page, where a raw query takes half the time.
        sql = "SELECT id, spec, title FROM repository_set WHERE spec = ANY(%s)"
        labels |= {each.spec: each.title for each in Set.objects.raw(sql, [values])}
    return labels
