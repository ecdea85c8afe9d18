"""Headings in dictionary order. A page reads only the few shelves that it shows."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from haystack.query import SQ

from apps.index.conditions import Condition
from apps.index.engine.filters import every
from apps.index.filing import SEPARATOR, SHELF_MARK, Heading, headings_of, shelf_of, terms_of
from apps.index.hits import Hit, load_hits
from apps.index.languages import language_of
from apps.index.matching import Matcher
from apps.registry.actors import Actor

FILED = ("creator", "title", "subject")
PAGE_SIZE = 60
BATCH = 500


class Entry(NamedTuple):
    heading: Heading
    documents: int


@dataclass(frozen=True)
class Page:
    entries: list[Entry]
    has_previous: bool
    has_next: bool


class Listing:
    """One field's headings, among what an actor may read. May raise IndexUnavailable."""

    def __init__(self, actor: Actor, field: str, within: Sequence[Condition] = ()) -> None:
        matcher = Matcher(actor, within, browsing=True)
        self._actor, self._field = actor, field
        self._engine, self._scope = matcher.engine, matcher.scope
        self._shelves = sorted(name for name, _ in self._terms(f"{field}{SHELF_MARK}", self._scope))
        self._last_read: tuple[str, list[tuple[str, int]]] | None = None

    @property
    def initials(self) -> list[str]:
        return list(dict.fromkeys(shelf[0] for shelf in self._shelves))

    def page(self, mark: Heading, *, backwards: bool = False, size: int = PAGE_SIZE) -> Page:
        """Those after the mark, or before it."""
        first = shelf_of(self._field, SEPARATOR.join(mark))
        beyond = any(s > first if backwards else s < first for s in self._shelves)
        has_others = beyond or any(self._walk(mark, not backwards, inclusive=True))
        found = list(itertools.islice(self.entries(mark, backwards=backwards), size + 1))
        if backwards:
            return Page(found[:size][::-1], len(found) > size, has_others)
        return Page(found[:size], has_others, len(found) > size)

    def entries(self, mark: Heading, *, backwards: bool = False) -> Iterator[Entry]:
        return self._walk(mark, backwards, inclusive=False)

    def documents(self, entries: Iterator[Entry]) -> Iterator[Hit]:
        """Under each heading in turn, so that one may come more than once."""
        while batch := [entry.heading for entry in itertools.islice(entries, BATCH)]:
            having = ("heading__in", [terms_of(self._field, heading)[0] for heading in batch])
            numbers = self._engine.numbers(every([self._scope, having]), "number")
            under: dict[Heading, list[Hit]] = {heading: [] for heading in batch}
            for hit in load_hits(self._actor, dict.fromkeys(sorted(numbers), 0), None):
                filed = headings_of(hit.record, hit.number, language_of(hit.record))[self._field]
                for heading in under.keys() & filed:
                    under[heading].append(hit)
            yield from itertools.chain.from_iterable(under.values())

    def _walk(self, mark: Heading, backwards: bool, inclusive: bool) -> Iterator[Entry]:
        start = SEPARATOR.join(mark)
        here = shelf_of(self._field, start)
        shelves = [s for s in self._shelves if (s <= here if backwards else s >= here)]
        for shelf in reversed(shelves) if backwards else shelves:
            for term, count in self._on(shelf)[:: -1 if backwards else 1]:
                if (term < start if backwards else term > start) or (inclusive and term == start):
                    yield Entry(Heading(*term.split(SEPARATOR, 1)), count)

    def _on(self, shelf: str) -> list[tuple[str, int]]:
        if not self._last_read or self._last_read[0] != shelf:
            # The engine first marks all that is in scope, so that is kept to the shelf's documents.
            scope = every([self._scope, ("heading__exact", f"{self._field}{SHELF_MARK}{shelf}")])
            self._last_read = shelf, sorted(self._terms(f"{self._field}{SEPARATOR}", scope, shelf))
        return self._last_read[1]

    def _terms(self, kind: str, scope: SQ, prefix: str = "") -> list[tuple[str, int]]:
        found = self._engine.values_beginning("heading", kind + prefix, scope)
        return [(term[len(kind) :], count) for term, count in found]
