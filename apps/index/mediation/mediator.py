"""Reads like one engine, and asks several. One that fails is replaced, even within a request."""

import functools
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple, TypeVar

from haystack.backends import SearchNode

from apps.index.conditions import Condition
from apps.index.copies import NEARLY_LEVEL, copy_of
from apps.index.engine import IndexUnavailable
from apps.index.engine.filters import Filter, every, none_of
from apps.index.engine.interface import Backend, Leaders, Reader
from apps.index.mediation import merging, weighing
from apps.index.mediation.planning import Gap, Planner
from apps.meta.asking import ask_each, ask_in_turn
from apps.meta.routing import Route
from apps.meta.services import Kind
from apps.meta.setups import Instance
from apps.repository.changelog import Cursor

T = TypeVar("T")
NUMBER = "number"
SLACK = 10  # more leaders than a page needs, which usually settles the ties at its end
FACET_SURPLUS = 3  # times as many values as are shown, from each instance


class Found(NamedTuple):
    pk: int
    score: float


@dataclass(frozen=True, eq=False)
class Shard:
    instance: Instance
    engine: Backend
    limits: list[Filter] = field(default_factory=list)

    def kept_to(self, query: SearchNode) -> SearchNode:
        return every([query, *self.limits]) if self.limits else query


class _Lost(Exception):
    """An instance has failed, and the plan must be made again."""


class Mediator(Reader):
    def __init__(self, route: Route, service: Kind, required: Sequence[Condition]) -> None:
        self._route, self._planner = route, Planner(route, service, required)
        self._cursors: dict[Instance, Cursor | None] = {}
        self._shards: list[Shard] = []
        self._awaits_a_build = False
        self.gaps: list[Gap] = []

    @classmethod
    def for_search(
        cls, route: Route, required: Sequence[Condition], browsing: bool
    ) -> "Mediator | None":
        """None while an index is still being built: the library's own then stands in."""
        is_direct = route.is_pinned_to(Kind.BROWSE if browsing else Kind.INDEX)
        if browsing:
            route.serving(Kind.BROWSE)
        elif not is_direct:
            route.region = route.map.home_of(route.serving(Kind.QM), route.region)
        mediator = cls(route, Kind.BROWSE if browsing else Kind.INDEX, required)
        mediator._plan()
        if mediator._awaits_a_build and is_direct:
            raise IndexUnavailable
        return None if mediator._awaits_a_build else mediator

    def _plan(self) -> None:
        def is_fit(each: Instance) -> bool:
            return each not in self._route.faults and self._cursors.get(each, Cursor()) is not None

        concealed = functools.cache(Cursor.possibly_concealed)
        end = functools.cache(Cursor.at_end)

        def is_level(each: Instance) -> bool:
            """It would have to leave out each document whose access has changed since."""
            cursor = self._cursors.get(each)
            return cursor is None or not (
                concealed(cursor) or end().position - cursor.position > NEARLY_LEVEL
            )

        while (
            not (plan := self._planner.plan(is_fit, is_level)).shares.keys() <= self._cursors.keys()
        ):
            self._route.greet(list(plan.shares))
            for each in plan.shares.keys() - self._cursors.keys():
                reached = copy_of(each).reached()
                self._cursors[each] = reached.cursor if reached and reached.is_complete else None
        cursors = {each: self._cursors[each] or Cursor() for each in plan.shares}
        self._shards = []
        for instance, cells in plan.shares.items():
            limits = self._planner.limit(instance, cells)
            if hidden := concealed(cursors[instance]):
                limits.append(none_of([(f"{NUMBER}__in", hidden)]))
            self._shards.append(Shard(instance, copy_of(instance).engine, limits))
        wanted = (each for cell in plan.unserved for each in self._planner.candidates(cell))
        self._awaits_a_build = any(each not in self._route.faults for each in wanted)
        self.gaps = self._planner.gaps(plan.unserved)

    def _surely(self, work: Callable[[], T]) -> T:
        while True:
            try:
                return work()
            except _Lost:
                self._plan()

    def _each(
        self,
        call: Callable[[Shard], T],
        among: Iterable[Shard] | None = None,
        *,
        is_lookup: bool = False,
    ) -> dict[Shard, T]:
        shards = list(self._shards if among is None else among)
        calls = {each.instance: partial(call, each) for each in shards}
        seconds = self._route.map.setup.time_limit
        answers, faults = ask_in_turn(calls) if is_lookup else ask_each(calls, seconds)
        for instance, fault in faults.items():
            if self._route.pinned == instance:
                raise fault
            self._route.give_up(instance, str(fault))
        if faults:
            raise _Lost
        return {each: answers[each.instance] for each in shards}

    def _all(self, call: Callable[[Shard], T], *, is_lookup: bool = False) -> list[T]:
        return list(self._surely(lambda: self._each(call, is_lookup=is_lookup)).values())

    def search(
        self,
        query_string: SearchNode,
        *,
        start_offset: int = 0,
        end_offset: int | None = None,
        sort_by: Sequence[str] = (),
        facets: Mapping[str, Mapping[str, int]] | None = None,
    ) -> dict[str, Any]:
        sort, end = "".join(sort_by), self.size() if end_offset is None else end_offset
        sizes = {name: options["size"] for name, options in (facets or {}).items()}
        total, ordered, counts = self._surely(lambda: self._search(query_string, sort, end, sizes))
        results = [Found(number, 0 if sort else key) for key, number in ordered[start_offset:end]]
        return {"results": results, "hits": total, "facets": {"fields": counts}}

    def _search(
        self, query: SearchNode, sort: str, end: int, sizes: Mapping[str, int]
    ) -> tuple[int, list[tuple[Any, int]], dict[str, merging.Counted]]:
        queries = self._queries(query, is_ranked=not sort and end > 0)
        asked = {name: {"size": size * FACET_SURPLUS} for name, size in sizes.items()}

        def leaders(shard: Shard, limit: int, facets: Any = None) -> Leaders:
            return shard.engine.leaders(queries[shard], NUMBER, sort, limit, facets)

        limit = end + SLACK
        first = self._each(partial(leaders, limit=limit, facets=asked))
        lists = dict(first)
        ordered = merging.in_order(lists.values(), sort)
        while 0 < end <= len(ordered) and (
            short := [s for s in lists if merging.may_hide_a_tie(lists[s], ordered[end - 1][0])]
        ):
            lists |= self._each(partial(leaders, limit=(limit := limit * 8)), short)
            ordered = merging.in_order(lists.values(), sort)
        return (
            sum(each.total for each in first.values()),
            ordered,
            self._facets(query, first, sizes),
        )

    def _queries(self, query: SearchNode, is_ranked: bool) -> dict[Shard, SearchNode]:
        wanted = weighing.weighed_terms(query) if is_ranked and len(self._shards) > 1 else {}
        if not wanted:
            return {each: each.kept_to(query) for each in self._shards}
        censuses = self._each(
            lambda shard: weighing.census_of(shard.engine, wanted), is_lookup=True
        )
        whole = weighing.pooled(list(censuses.values()))
        return {
            shard: shard.kept_to(weighing.reweighed(query, shard.engine, own, whole))
            for shard, own in censuses.items()
        }

    def _facets(
        self, query: SearchNode, answers: Mapping[Shard, Leaders], sizes: Mapping[str, int]
    ) -> dict[str, merging.Counted]:
        """Each count is exact: an instance whose list stopped before a value is asked for it."""
        leading = {
            name: merging.commonest((each.facets[name] for each in answers.values()), size)
            for name, size in sizes.items()
        }
        open_questions = {
            shard: [
                (name, value)
                for name, pairs in leading.items()
                for value in merging.uncounted(
                    answer.facets[name], sizes[name] * FACET_SURPLUS, [value for value, _ in pairs]
                )
            ]
            for shard, answer in answers.items()
        }
        rest = self._each(
            lambda shard: shard.engine.counts_of(shard.kept_to(query), open_questions[shard]),
            (shard for shard, questions in open_questions.items() if questions),
        )
        for shard, counts in rest.items():
            for (name, value), count in zip(open_questions[shard], counts, strict=True):
                leading[name].append((value, count))
        return {name: merging.commonest([pairs], None) for name, pairs in leading.items()}

    def size(self) -> int:
        return sum(self._all(lambda shard: shard.engine.size(), is_lookup=True))

    def count(self, query: SearchNode) -> int:
        return sum(self._all(lambda shard: shard.engine.count(shard.kept_to(query))))

    def numbers(self, query: SearchNode, field: str) -> list[int]:
        lists = self._all(lambda shard: shard.engine.numbers(shard.kept_to(query), field))
        return sorted({number for each in lists for number in each}, reverse=True)

    def frequencies(self, field: str, terms: Iterable[str]) -> dict[str, int]:
        wanted = list(terms)
        lists = self._all(
            lambda shard: list(shard.engine.frequencies(field, wanted).items()), is_lookup=True
        )
        return dict(merging.commonest(lists, None))

    def values_beginning(
        self, field: str, prefix: str, query: SearchNode | None = None, limit: int | None = None
    ) -> list[tuple[str, int]]:
        def ask(shard: Shard) -> list[tuple[str, int]]:
            among = None if query is None else shard.kept_to(query)
            return shard.engine.values_beginning(
                field, prefix, among, limit and limit * FACET_SURPLUS
            )

        return merging.commonest(self._all(ask, is_lookup=query is None), limit)
