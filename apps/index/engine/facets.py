"""Counting the commonest values of fields among a query's matches."""

from collections.abc import Mapping
from typing import Any

from tantivy import Query, Searcher

from apps.index.engine.schema import Schema

DEFAULT_SIZE = 10
# Each segment reports only its own leaders, this many times as many as are wanted.
OVERSAMPLING = 10


def count_facets(
    searcher: Searcher, query: Query, facets: Mapping[str, Mapping[str, int]], schema: Schema
) -> dict[str, list[tuple[Any, int]]]:
    if not facets:
        return {}
    request = {}
    for name, options in facets.items():
        size = options.get("size", DEFAULT_SIZE)
        request[name] = {
            "terms": {"field": name, "size": size, "segment_size": size * OVERSAMPLING}
        }
    counts = {}
    for name, found in searcher.aggregate(query, request).items():
        pairs = [(bucket["key"], bucket["doc_count"]) for bucket in found["buckets"]]
        if pairs and found.get("doc_count_error_upper_bound"):
            pairs = _recount(searcher, query, name, [value for value, _ in pairs])
        counts[name] = sorted(pairs, key=lambda pair: (-pair[1], pair[0]))
    return counts


def _recount(
    searcher: Searcher, query: Query, name: str, values: list[Any]
) -> list[tuple[Any, int]]:
    """Exact counts, so that each number is the number of results behind its link."""
    terms = {"field": name, "size": len(values), "include": values}
    found = searcher.aggregate(query, {name: {"terms": terms}})[name]
    return [(bucket["key"], bucket["doc_count"]) for bucket in found["buckets"]]
