"""Facets as a page shows them: labels, counts, and links that add or remove a filter."""

from collections.abc import Sequence
from typing import NamedTuple

from django.utils.translation import get_language, gettext
from django.utils.translation import gettext_lazy as _

from apps.collection.queries import offered_as_facet
from apps.index.conditions import Condition
from apps.index.queries import Facet, Results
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


class _Row(NamedTuple):
    parameter: str
    value: str
    label: str
    matches: int


def facet_boxes(
    found: Results, links: SearchLinks, within: Sequence[Condition] = ()
) -> list[FacetBox]:
    """A collection that the whole list lies `within` is not offered."""
    boxes = []
    for facet, pairs in found.facets.items():
        if facet is Facet.SET:
            rows = _collections(found, within)
        else:
            labels = labels_for(facet, [value for value, __ in pairs])
            rows = [_Row(facet.value, value, labels[value], count) for value, count in pairs]
        if facet is Facet.YEAR:
            rows.sort(key=lambda row: -int(row.value))
        choices = [
            Choice(label, links.toggled(name, value), f"{count:,}", (name, value) in links.pairs)
            for name, value, label, count in rows[:MOST_SHOWN]
        ]
        if choices:
            boxes.append(FacetBox(str(HEADINGS[facet]), choices))
    return boxes


def _collections(found: Results, within: Sequence[Condition]) -> list[_Row]:
    in_sets = dict(found.facets[Facet.SET])
    rows = [
        _Row(Facet.SET.value, each.spec, each.title, in_sets[each.spec])
        if each.set_id
        else _Row("collection", each.name, each.title, found.tally(each.resolved))
        for each in offered_as_facet(list(in_sets))
        if each.set_id or each.resolved not in within
    ]
    return sorted((row for row in rows if row.matches), key=lambda row: -row.matches)


def labels_for(facet: Facet, values: list[str]) -> dict[str, str]:
    labels = {value: value for value in values}
    if facet is Facet.TYPE:
        labels |= {value: gettext(TYPES[value]) for value in values if value in TYPES}
    elif facet is Facet.LANGUAGE:
        labels |= {value: language_name(value, get_language()) for value in values}
    elif facet is Facet.ACCESS:
        labels |= {value: str(ACCESS[value]) for value in values if value in ACCESS}
    elif facet is Facet.SET and values:
        labels |= dict(Set.objects.filter(spec__any=values).values_list("spec", "title"))
    return labels
