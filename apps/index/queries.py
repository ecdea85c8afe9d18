"""Searching. Every door that ranks documents comes through `search`."""

import dataclasses
import enum
import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from haystack.query import SQ

from apps.core.errors import Invalid, NotReady
from apps.index.analysis import anchored
from apps.index.conditions import NOTHING, AnyOf, Condition, Has, Words, all_of
from apps.index.engine import Scored
from apps.index.engine.filters import Filter, either, every
from apps.index.hits import Hit, load_hits
from apps.index.matching import Matcher
from apps.index.mediation.planning import Gap
from apps.index.spelling import respelled
from apps.index.wording import Wording, read_wording
from apps.registry.actors import Actor

# Ranked results page by position, which costs more the deeper it goes.
MAX_DEPTH = 10_000
MOST_VALUES = 10_000
# With this many words a search is a question, and so few results are no answer to it.
LONG_SEARCH, TOO_FEW = 4, 10
NEIGHBOURS_WEIGHT = 0.2
AS_TYPED_WEIGHT = 5
WHOLE_TITLE_WEIGHT = 50  # enough to come first


class Facet(enum.StrEnum):
    TYPE = "type"
    YEAR = "year"
    CREATOR = "creator"
    SUBJECT = "subject"
    LANGUAGE = "language"
    SET = "set"
    ACCESS = "access"


class Order(enum.StrEnum):
    RELEVANCE = "relevance"  # without words to rank by, as ADDED
    NEWEST = "newest"
    OLDEST = "oldest"
    TITLE = "title"
    ADDED = "added"


SORT_FIELDS = {Order.NEWEST: "-date", Order.OLDEST: "date", Order.TITLE: "title_order"}


class Rewording(NamedTuple):
    """What is asked in place of the text's own words."""

    strict: Condition
    loose: Condition | None = None  # if the strict one finds too little
    word_count: int = 0


@dataclass(frozen=True)
class Search:
    text: str = ""
    filters: Mapping[Facet, list[str]] = field(default_factory=dict)  # all must hold
    offset: int = 0
    limit: int = 20
    facets: tuple[Facet, ...] = ()
    highlight: bool = False
    order: Order = Order.RELEVANCE
    condition: Condition | None = None  # must hold too, and counts in the ranking
    within: tuple[Condition, ...] = ()  # must hold too, and do not
    respell: bool = False
    facet_size: int = 10
    browsing: bool = False  # in a federation, Browse instances answer it
    rewording: Rewording | None = None


@dataclass(frozen=True)
class Results:
    count: int
    hits: list[Hit]
    facets: dict[Facet, list[tuple[str, int]]]
    tally: Callable[[Condition], int]  # how many of the results also meet a condition
    is_partial_match: bool = False  # few or none had every word, so these have some
    suggestion: str = ""  # the text, better spelled
    gaps: Sequence[Gap] = ()  # what is left out, because its instances do not answer


def search(actor: Actor, wanted: Search) -> Results:
    """Raises IndexUnavailable while there is no index."""
    if wanted.offset + wanted.limit > MAX_DEPTH:
        raise Invalid(_("Only the first %d results can be shown. Narrow the search.") % MAX_DEPTH)
    wording = read_wording(wanted.text)
    matcher = _matcher(actor, wanted, wording)
    query, found, is_partial = _best_attempt(wanted, wording, matcher)
    scores = {int(result.pk): float(result.score) for result in found["results"]}
    counts = found["facets"]["fields"]
    is_doubtful = wanted.respell and (is_partial or not found["hits"])
    return Results(
        found["hits"],
        load_hits(actor, scores, frozenset(matcher.terms) if wanted.highlight else None),
        {facet: [(str(v), n) for v, n in counts[facet]] for facet in wanted.facets},
        lambda condition: matcher.engine.count(every([query, matcher.limit(condition)])),
        is_partial and bool(found["hits"]),
        respelled(wording, matcher) if is_doubtful else "",
        matcher.opened.gaps,
    )


def all_matching(actor: Actor, wanted: Search) -> list[int]:
    """The ids of all its results, for a file, which could not carry a notice of what is missing."""
    scores, gaps = scores_of_all(actor, wanted)
    must_be_whole(gaps)
    return list(scores)


def scores_of_all(actor: Actor, wanted: Search) -> tuple[dict[int, float], Sequence[Gap]]:
    """In its order as far as pages go, and then, with no score, as they were added."""
    wanted = dataclasses.replace(wanted, offset=0, limit=MAX_DEPTH, facets=())
    matcher = _matcher(actor, wanted, wording := read_wording(wanted.text))
    query, found, _is_partial = _best_attempt(wanted, wording, matcher)
    first = {int(result.pk): float(result.score) for result in found["results"]}
    rest = set(matcher.engine.numbers(query, "number")) if found["hits"] > len(first) else set()
    return first | dict.fromkeys(sorted(rest.difference(first)), 0), matcher.opened.gaps


def numbers_found(actor: Actor, wanted: Search, least: int = 0) -> set[int]:
    """The ids of its results, from the `least` up."""
    wanted = dataclasses.replace(wanted, offset=0, limit=0, facets=())
    matcher = _matcher(actor, wanted, wording := read_wording(wanted.text))
    query, found, _is_partial = _best_attempt(wanted, wording, matcher)
    newer = every([query, ("number__gte", least)])
    return set(matcher.engine.numbers(newer, "number")) if found["hits"] else set()


def must_be_whole(gaps: Sequence[Gap]) -> None:
    if gaps:
        raise NotReady(f"{_('Some of the results are out of reach for now.')} {gaps[0].cause}")


def _matcher(actor: Actor, wanted: Search, wording: Wording) -> Matcher:
    within = [*wanted.within, *_chosen(wanted.filters)]
    asked = (
        [wording.condition]
        if wording.text
        and not (wording.pieces or wording.identifier)
        and wording.condition != NOTHING
        else []
    )
    return Matcher(actor, within, all_of(asked), browsing=wanted.browsing)


def _best_attempt(wanted: Search, wording: Wording, matcher: Matcher) -> tuple[SQ, Any, bool]:
    """Its query, what the engine found, and whether it asked for only some of the words."""
    always = [matcher.scope, *([matcher.ranking(wanted.condition)] if wanted.condition else [])]
    for attempt, is_partial in _attempts(wording, wanted.rewording, matcher):  # noqa: B007
        query = every([*always, attempt])
        found = _run(matcher, query, wanted, is_ranked=bool(wording.text or wanted.condition))
        if _is_enough(found["hits"], wording, wanted.rewording, always, matcher):
            break
    return query, found, is_partial


def every_value(
    actor: Actor, facet: Facet, within: tuple[Condition, ...] = (), *, browsing: bool = False
) -> dict[str, int]:
    """With its count, for a facet that has few."""
    wanted = Search(
        limit=0, facets=(facet,), facet_size=MOST_VALUES, within=within, browsing=browsing
    )
    return dict(search(actor, wanted).facets[facet])


def numbers_matching(
    actor: Actor, within: tuple[Condition, ...], *, browsing: bool = False
) -> set[int]:
    """The ids of all such documents, however many."""
    matcher = Matcher(actor, within, browsing=browsing)
    return set(matcher.engine.numbers(matcher.scope, "number"))


def _chosen(filters: Mapping[Facet, list[str]]) -> Iterator[Condition]:
    for facet, values in filters.items():
        for value in values:
            digits = value.removeprefix("-")
            if facet is Facet.YEAR and not (
                digits.isascii() and digits.isdigit() and len(digits) < 5
            ):
                raise Invalid(_("'%s' is not a year.") % value)
            yield Has(facet.value, value)


def _run(matcher: Matcher, query: SQ, wanted: Search, is_ranked: bool) -> Any:
    by_score = is_ranked and wanted.order is Order.RELEVANCE
    return matcher.engine.search(
        query,
        start_offset=wanted.offset,
        end_offset=wanted.offset + wanted.limit,
        sort_by=[] if by_score else [SORT_FIELDS.get(wanted.order, "-number")],
        facets={facet.value: {"size": wanted.facet_size} for facet in wanted.facets},
    )


def _attempts(
    wording: Wording, rewording: Rewording | None, matcher: Matcher
) -> Iterator[tuple[Filter, bool]]:
    """Filters from the strictest down, each with whether it asks for only some of the words."""
    if not wording.text:
        yield every([]), False
        return
    if wording.identifier:
        yield ("identifier__exact", wording.identifier), False
    # A title scores once more for having the words as they were typed, and again for being them.
    as_typed = (
        [] if wording.text.startswith("-") and not wording.pieces else [_whole_title(wording)]
    )
    if wording.pieces:
        as_typed.append(("title__exact", Scored(wording.text, AS_TYPED_WEIGHT)))

    def matching(condition: Condition, pieces: Sequence[Words]) -> Filter:
        pairs = (f"{a.text} {b.text}" for a, b in itertools.pairwise(pieces))
        bonuses = [("text__exact", Scored(p, NEIGHBOURS_WEIGHT, is_optional=True)) for p in pairs]
        return every([either([matcher.ranking(condition), *as_typed]), *bonuses])

    if rewording:
        yield matching(rewording.strict, ()), False
        if rewording.loose and rewording.word_count > 1:
            yield matching(rewording.loose, ()), True
        return
    yield matching(wording.condition, wording.pieces), False
    if len(wording.pieces) > 1 and (loose := wording.loose_pieces):
        yield matching(AnyOf(tuple(loose)), loose), True


def _whole_title(wording: Wording) -> Filter:
    return "title__exact", Scored(anchored(wording.text), WHOLE_TITLE_WEIGHT)


def _is_enough(
    count: int, wording: Wording, rewording: Rewording | None, always: list[SQ], matcher: Matcher
) -> bool:
    if (
        0 < count < TOO_FEW
        and (rewording or wording).word_count >= LONG_SEARCH
        and not wording.identifier
    ):
        return bool(matcher.engine.count(every([*always, _whole_title(wording)])))
    return count > 0
