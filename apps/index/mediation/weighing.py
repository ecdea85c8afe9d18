"""Making the scores of several indexes comparable.

Each index weighs a word by how rare it is there. A weight on the word undoes that, and puts in how
rare it is in all of them together.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from haystack.backends import SearchNode

from apps.index.analysis import terms
from apps.index.engine.filters import node_of
from apps.index.engine.interface import Backend, Leaf, Scored, read_leaf


class Census(NamedTuple):
    size: int
    frequencies: dict[tuple[str, str], int]  # by field and term

    def rarity(self, leaf: Leaf, engine: Backend) -> float:
        counts = (self.frequencies.get((leaf.field, term), 0) for term in terms(leaf.value))
        return sum(engine.rarity(count, self.size) for count in counts)


def weighed_terms(query: SearchNode) -> dict[str, set[str]]:
    found: dict[str, set[str]] = defaultdict(set)
    for leaf in _leaves(query):
        found[leaf.field].update(terms(leaf.value))
    return found


def census_of(engine: Backend, wanted: dict[str, set[str]]) -> Census:
    counted = {field: engine.frequencies(field, each) for field, each in wanted.items()}
    counts = {(field, term): n for field, each in counted.items() for term, n in each.items()}
    return Census(engine.places(), counts)


def pooled(censuses: Sequence[Census]) -> Census:
    counts: dict[tuple[str, str], int] = defaultdict(int)
    for key, count in (pair for each in censuses for pair in each.frequencies.items()):
        counts[key] += count
    return Census(sum(each.size for each in censuses), counts)


def reweighed(query: SearchNode, engine: Backend, own: Census, whole: Census) -> SearchNode:
    def corrected(leaf: Leaf) -> float:
        here = own.rarity(leaf, engine) if own.size else 0
        return leaf.weight * whole.rarity(leaf, engine) / here if here > 0 else leaf.weight

    return _mapped(query, corrected)


def _mapped(node: SearchNode, weight: Callable[[Leaf], float]) -> SearchNode:
    children = []
    for child in node.children:
        if isinstance(child, SearchNode):
            child = _mapped(child, weight)
        elif _is_weighed(*child):
            child = (child[0], child[1]._replace(weight=weight(read_leaf(*child))))
        children.append(child)
    return node_of(node.connector, children, node.negated)


def _leaves(node: SearchNode) -> Iterator[Leaf]:
    for child in node.children:
        if isinstance(child, SearchNode):
            yield from _leaves(child)
        elif _is_weighed(*child):
            yield read_leaf(*child)


def _is_weighed(expression: str, value: object) -> bool:
    return isinstance(value, Scored) and value.weight > 0 and expression.endswith("__exact")
