"""Building Haystack's trees of filters."""

from collections.abc import Sequence
from typing import Any, TypeAlias

from haystack.query import SQ

Filter: TypeAlias = SQ | tuple[str, Any]
BEST = "BEST"  # a connector: as OR, but only the highest score counts


def every(parts: Sequence[Filter]) -> SQ:
    return node_of(SQ.AND, parts)


def either(parts: Sequence[Filter]) -> SQ:
    return node_of(SQ.OR, parts or [("number__in", [])])


def best_of(parts: Sequence[Filter]) -> SQ:
    return node_of(BEST, parts) if len(parts) > 1 else either(parts)


def none_of(parts: Sequence[Filter]) -> SQ:
    return node_of(SQ.OR, parts, negated=True)


def node_of(connector: str, parts: Sequence[Filter], negated: bool = False) -> SQ:
    # Not by & and |, which copy both sides each time.
    node = SQ()
    node.children, node.connector, node.negated = list(parts), connector, negated
    return node
