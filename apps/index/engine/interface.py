"""What is asked of an engine, beyond Haystack's `update`, `remove`, `clear` and `search`."""

import abc
import functools
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from haystack import connections
from haystack.backends import BaseSearchBackend, BaseSearchQuery, SearchNode
from haystack.inputs import BaseInput

from apps.core.errors import NotReady
from apps.index.engine.fields import Field, described
from apps.index.engine.filters import every


class IndexUnavailable(NotReady):
    """The index is missing or damaged, and has yet to be rebuilt."""

    def __str__(self) -> str:
        return _("The search index is being rebuilt. Nothing is lost: try again in a moment.")


class Scored(NamedTuple):
    """A value in a filter, with its weight. One that is optional only adds to the score."""

    value: Any
    weight: float = 1
    is_optional: bool = False


class Leaf(NamedTuple):
    field: str
    lookup: str
    value: Any
    weight: float
    is_optional: bool


def read_leaf(expression: str, given: Any) -> Leaf:
    if isinstance(given, BaseInput):
        raise NotImplementedError("The engine takes plain values, not query syntax.")
    field, _, lookup = expression.partition("__")
    scored = given if isinstance(given, Scored) else Scored(given)
    return Leaf("text" if field == "content" else field, lookup or "content", *scored)


def inclusive_bounds(lookup: str, value: Any) -> tuple[int | None, int | None]:
    if lookup == "range":
        return value[0], value[1]
    bounds = {"gt": (value + 1, None), "gte": (value, None), "lt": (None, value - 1)}
    return bounds.get(lookup, (None, value))


class TreeQuery(BaseSearchQuery):
    def build_query(self) -> SearchNode:
        """The tree itself. No query syntax is ever written, so no value can be read as any."""
        return self.query_filter

    def __str__(self) -> str:
        return repr(self.query_filter)


class Leaders(NamedTuple):
    total: int
    keyed: list[tuple[Any, int]]  # each one's score or sort key (None if it has none), and number
    facets: dict[str, list[tuple[Any, int]]]


class Reader(abc.ABC):
    """Every method raises IndexUnavailable if there is no index."""

    search: Callable[..., dict[str, Any]]  # as Haystack has it

    @abc.abstractmethod
    def size(self) -> int: ...

    @abc.abstractmethod
    def count(self, query: SearchNode) -> int: ...

    @abc.abstractmethod
    def numbers(self, query: SearchNode, field: str) -> list[int]:
        """An integer field's value in every match."""

    @abc.abstractmethod
    def frequencies(self, field: str, terms: Iterable[str]) -> dict[str, int]:
        """About how many documents have each term that any has. Deleted ones may still count."""

    @abc.abstractmethod
    def values_beginning(
        self, field: str, prefix: str, query: SearchNode | None = None, limit: int | None = None
    ) -> list[tuple[str, int]]:
        """Terms with their counts, the commonest first. With a query, the counts are exact."""

    def shares(self, field: str) -> dict[str, float]:
        """About what part of the documents has each of a field's few values."""
        size = max(self.size(), 1)
        return {value: min(n / size, 1) for value, n in self.values_beginning(field, "")}


class Backend(BaseSearchBackend, Reader):
    def __init__(self, connection_alias: str, **options: Any) -> None:
        super().__init__(connection_alias, **options)
        self.path = Path(options["PATH"])

    @functools.cached_property
    def fields(self) -> dict[str, Field]:
        return described(connections[self.connection_alias].get_unified_index().all_searchfields())

    @abc.abstractmethod
    def is_intact(self) -> bool: ...

    def damaged_files(self) -> list[str]:
        """By its own checksums, if it has any. It reads everything."""
        return []

    @abc.abstractmethod
    def writing(self) -> AbstractContextManager[Any]:
        """Around many updates."""

    # The rest is for merging its answers with those of other indexes.

    @abc.abstractmethod
    def leaders(
        self,
        query: SearchNode,
        field: str,
        sort: str,
        limit: int,
        facets: Mapping[str, Mapping[str, int]] | None,
    ) -> Leaders:
        """The first matches, each by an integer field. Those without the sort key come last."""

    def counts_of(self, query: SearchNode, values: Sequence[tuple[str, Any]]) -> list[int]:
        """How many matches have each field's value."""
        return [self.count(every([query, (f"{name}__exact", value)])) for name, value in values]

    def places(self) -> int:
        """How many documents `frequencies` are out of."""
        return self.size()

    def rarity(self, frequency: int, places: int) -> float:
        """The factor by which it weighs a term. This is BM25's."""
        return math.log(1 + (places - frequency + 0.5) / (frequency + 0.5))
