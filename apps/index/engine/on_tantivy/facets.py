"""Counting the commonest values of fields among a query's matches."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from tantivy import Query, Searcher

from apps.index.engine.fields import Kind
from apps.index.engine.on_tantivy import keywords
from apps.index.engine.on_tantivy.schema import Schema

DEFAULT_SIZE = 10
MOST_ANSWERS, MOST_VALUES = 200, 50_000  # that are remembered, which bounds the memory
# Each segment reports only its own leaders. Counts are exact up to this many values in one.
LEADERS_PER_SEGMENT = 10_000

Counts = dict[str, list[tuple[Any, int]]]
_memories: dict[Path, tuple[Searcher, dict[str, Counts]]] = {}


def count_facets(
    searcher: Searcher, query: Query, facets: Mapping[str, Mapping[str, int]], schema: Schema
) -> Counts:
    request = {
        name: {
            "terms": {
                "field": keywords.numbers_field(name) if _is_keyword(name, schema) else name,
                "size": options.get("size", DEFAULT_SIZE),
                "segment_size": LEADERS_PER_SEGMENT,
            }
        }
        for name, options in facets.items()
    }
    counts = {}
    for name, found in searcher.aggregate(query, request).items() if request else ():
        pairs = []
        for bucket in found["buckets"]:
            value, count = bucket["key"], bucket["doc_count"]
            if _is_keyword(name, schema):
                value = keywords.decode(searcher, name, int(value))
            if found.get("doc_count_error_upper_bound"):
                # Counted again, so that each number is the number of results behind its link.
                having = schema.having(name, value)
                count = searcher.search(query.and_must_match(having), 1).count  # type: ignore[attr-defined]
            pairs.append((value, count))
        counts[name] = sorted(pairs, key=lambda pair: (-pair[1], pair[0]))
    return counts


def remembered(path: Path, searcher: Searcher, key: str, count: Callable[[], Counts]) -> Counts:
    """A searcher sees one commit, so what it has counted stays true."""
    counter, memory = _memories.get(path, (None, {}))
    if counter is not searcher:
        _memories[path] = (searcher, memory := {})
    if (counts := memory.get(key)) is None:
        counts = count()
        if len(memory) >= MOST_ANSWERS or _values_in(counts, *memory.values()) > MOST_VALUES:
            memory.clear()
        if _values_in(counts) <= MOST_VALUES:
            memory[key] = counts
    return counts


def _values_in(*answers: Counts) -> int:
    return sum(len(values) for counts in answers for values in counts.values())


def _is_keyword(name: str, schema: Schema) -> bool:
    return schema.fields[name].kind is Kind.KEYWORD
