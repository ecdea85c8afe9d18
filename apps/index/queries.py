"""Searching. Every door that ranks documents comes through `search`."""

import enum
import functools
import operator
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from django.utils.translation import gettext as _
from haystack.query import SQ, SearchQuerySet

from apps.core.errors import Invalid
from apps.index import checkpoint
from apps.index.analysis import anchored
from apps.index.engine import IndexUnavailable
from apps.index.hits import Hit, load_hits
from apps.index.wording import Wording, read_wording
from apps.registry.actors import Actor
from apps.repository import access

# Ranked results page by position, which costs more the deeper it goes.
MAX_DEPTH = 10_000
FACET_SIZE = 10


class Facet(enum.StrEnum):
    TYPE = "type"
    YEAR = "year"
    CREATOR = "creator"
    LANGUAGE = "language"
    SET = "set"


@dataclass(frozen=True)
class Search:
    text: str = ""
    filters: Mapping[Facet, list[str]] = field(default_factory=dict)  # all must hold
    offset: int = 0
    limit: int = 20
    facets: tuple[Facet, ...] = ()
    highlight: bool = False


@dataclass(frozen=True)
class Results:
    count: int
    hits: list[Hit]
    facets: dict[Facet, list[tuple[str, int]]]
    is_partial_match: bool = False  # nothing had every word, so these have some


def search(actor: Actor, wanted: Search) -> Results:
    """Raises IndexUnavailable while there is no index."""
    if wanted.offset + wanted.limit > MAX_DEPTH:
        raise Invalid(_("Only the first %d results can be shown. Narrow the search.") % MAX_DEPTH)
    wording, keys = read_wording(wanted.text), sorted(access.keys_of(actor))
    scope = scope_of(keys, wanted.filters)
    found = SearchQuerySet() if wording.text else SearchQuerySet().order_by("-number")
    for facet in wanted.facets:
        found = found.facet(facet.value, size=FACET_SIZE)
    for condition, is_partial in _attempts(wording, keys):
        attempt = found.filter(scope & condition)
        page = attempt[wanted.offset : wanted.offset + wanted.limit]
        if count := attempt.count():
            counts = attempt.facet_counts().get("fields", {})
            facets = {f: [(str(v), n) for v, n in counts.get(f, ())] for f in wanted.facets}
            scores = {int(result.pk): float(result.score) for result in page}
            hits = load_hits(actor, scores, wording.terms if wanted.highlight else None)
            return Results(count, hits, facets, is_partial)
    return Results(0, [], {facet: [] for facet in wanted.facets})


def scope_of(keys: list[str], filters: Mapping[Facet, list[str]]) -> SQ:
    reached = checkpoint.load()
    if reached is None or not reached.is_complete:  # a part of the answer would pass for all of it
        raise IndexUnavailable
    scope = SQ(readers__in=keys)
    # Until the index has caught up, these would still show in counts and facets.
    if concealed := reached.cursor.possibly_concealed():
        scope &= ~SQ(number__in=concealed)
    for facet, values in filters.items():
        for value in values:
            scope &= SQ(**{f"{facet}__exact": _year(value) if facet is Facet.YEAR else value})
    return scope


def _year(value: str) -> int:
    digits = value.removeprefix("-")
    if not (digits.isascii() and digits.isdigit() and len(digits) <= 4):
        raise Invalid(_("'%s' is not a year.") % value)
    return int(value)


def _attempts(wording: Wording, keys: list[str]) -> Iterable[tuple[SQ, bool]]:
    """Conditions from the strictest down, each with whether it asks for only some words."""
    if not wording.text:
        yield SQ(), False
        return
    if wording.identifier:
        yield SQ(identifier__exact=wording.identifier), False
    pieces = [_anywhere(piece, keys) for piece in wording.pieces]
    if not pieces:
        return
    # A title scores once more for having the words as they were typed, and again for being them.
    as_typed = SQ(title__exact=wording.text) | SQ(title__exact=anchored(wording.text))
    yield functools.reduce(operator.and_, pieces) | as_typed, False
    if len(pieces) > 1:
        yield functools.reduce(operator.or_, pieces), True


def _anywhere(piece: str, keys: list[str]) -> SQ:
    places = SQ(text__exact=piece) | SQ(title__exact=piece) | SQ(open_text__exact=piece)
    if keys != [access.PUBLIC]:
        places |= SQ(closed_text__exact=piece) & SQ(closed_text_readers__in=keys)
    return places
