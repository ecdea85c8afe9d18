"""An engine on Whoosh, which is all Python and far slower. It keeps the interface honest.

Haystack's own Whoosh backend splits values at commas and stems only English, so it is not used.
"""

import math
import shutil
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any

from haystack.backends import BaseEngine, SearchNode
from haystack.constants import ID
from haystack.models import SearchResult
from haystack.utils import get_identifier
from whoosh import analysis, fields, index, query

from apps.index.analysis import plain_words, terms
from apps.index.engine.fields import Kind
from apps.index.engine.filters import BEST
from apps.index.engine.interface import (
    Backend,
    IndexUnavailable,
    Leaders,
    Leaf,
    TreeQuery,
    inclusive_bounds,
    read_leaf,
)

BETWEEN_VALUES = "\0"
SPLITTERS: dict[Kind, Callable[[str], Sequence[str]]] = {
    Kind.TEXT: terms.__wrapped__,
    Kind.PLAIN_WORDS: plain_words,
}


class WhooshBackend(Backend):
    def is_intact(self) -> bool:
        try:
            with self._searcher() as searcher:
                return set(searcher.schema.names()) == set(self.fields)
        except IndexUnavailable:
            return False

    def writing(self) -> AbstractContextManager[Any]:
        return nullcontext()

    def clear(self, models: Sequence[Any] | None = None, commit: bool = True) -> None:
        shutil.rmtree(self.path, ignore_errors=True)
        self.path.mkdir(mode=0o700, parents=True)
        # Values arrive as terms already, and what facets and sorting need is stored.
        split = analysis.RegexTokenizer(f"[^{BETWEEN_VALUES}]+")
        declared = {
            name: fields.NUMERIC(bits=64, stored=True)
            if field.kind is Kind.INTEGER
            else fields.TEXT(split, stored=name == ID or field.kind in (Kind.KEYWORD, Kind.ORDER))
            for name, field in self.fields.items()
        }
        index.create_in(self.path, fields.Schema(**declared))

    def update(self, search_index: Any, iterable: Iterable[Any], commit: bool = True) -> None:
        with index.open_dir(self.path).writer() as writer:
            for prepared in map(search_index.full_prepare, iterable):
                writer.delete_by_term(ID, prepared[ID])
                held = {name: self._held(name, v) for name, v in prepared.items() if v is not None}
                writer.add_document(**held)

    def _held(self, name: str, value: Any) -> Any:
        if split := SPLITTERS.get(self.fields[name].kind):
            value = list(split(value))
        return BETWEEN_VALUES.join(value) if isinstance(value, list) else value

    def remove(self, obj_or_string: Any, commit: bool = True) -> None:
        index.open_dir(self.path).delete_by_term(ID, get_identifier(obj_or_string))

    @contextmanager
    def _searcher(self) -> Iterator[Any]:
        try:
            searcher = index.open_dir(self.path).searcher()
        except Exception as error:  # what a damaged file raises is up to chance
            raise IndexUnavailable(str(error)) from error
        with searcher:
            yield searcher

    def search(
        self,
        query_string: SearchNode,
        *,
        start_offset: int = 0,
        end_offset: int | None = None,
        sort_by: Sequence[str] = (),
        facets: Mapping[str, Mapping[str, int]] | None = None,
        result_class: type[SearchResult] = SearchResult,
    ) -> dict[str, Any]:
        found = self._all(query_string, sort_by)
        page = found[start_offset:end_offset]
        return {
            "results": [result_class(*held[ID].split(".", 2), score) for held, score in page],
            "hits": len(found),
            "facets": {"fields": _facets(found, facets)},
        }

    def leaders(
        self,
        query: SearchNode,
        field: str,
        sort: str,
        limit: int,
        facets: Mapping[str, Mapping[str, int]] | None,
    ) -> Leaders:
        found, name = self._all(query, [sort] if sort else []), sort.removeprefix("-")
        keyed = [(held.get(name) if sort else score, held[field]) for held, score in found[:limit]]
        return Leaders(len(found), keyed, _facets(found, facets))

    def rarity(self, frequency: int, places: int) -> float:
        return math.log(places / (frequency + 1)) + 1

    def _all(self, tree: SearchNode, sort_by: Sequence[str]) -> list[tuple[dict[str, Any], float]]:
        with self._searcher() as searcher:
            hits = searcher.search(self._compiled(tree), limit=None)
            found = [(hit.fields(), 0 if sort_by else hit.score) for hit in hits]
        for sort in reversed(sort_by):
            name = sort.removeprefix("-")
            having = [each for each in found if name in each[0]]
            having.sort(key=lambda each: each[0][name], reverse=name != sort)
            found = having + [each for each in found if name not in each[0]]
        return found

    def size(self) -> int:
        with self._searcher() as searcher:
            return int(searcher.doc_count())

    def count(self, query: SearchNode) -> int:
        return len(self.numbers(query, ID))

    def numbers(self, query: SearchNode, field: str) -> list[int]:
        with self._searcher() as searcher:
            matches = searcher.docs_for_query(self._compiled(query))
            return [searcher.stored_fields(each)[field] for each in matches]

    def frequencies(self, field: str, terms: Iterable[str]) -> dict[str, int]:
        with self._searcher() as searcher:
            return {term: n for term in terms if (n := searcher.doc_frequency(field, term))}

    def values_beginning(
        self, field: str, prefix: str, query: SearchNode | None = None, limit: int | None = None
    ) -> list[tuple[str, int]]:
        with self._searcher() as searcher:
            allowed = set(searcher.docs_for_query(self._compiled(query or SearchNode())))
            counts = Counter[str]()
            for term in searcher.reader().expand_prefix(field, prefix):
                counts[term.decode()] = len(allowed & set(searcher.postings(field, term).all_ids()))
        return _commonest(+counts, limit)

    def _compiled(self, node: SearchNode) -> Any:
        leaves = [read_leaf(*each) for each in node.children if not isinstance(each, SearchNode)]
        clauses = [self._compiled(each) for each in node.children if isinstance(each, SearchNode)]
        clauses += [self._leaf(leaf) for leaf in leaves if not leaf.is_optional]
        joined = {SearchNode.OR: query.Or, BEST: query.DisjunctionMax}.get(
            node.connector, query.And
        )
        found = joined(clauses) if clauses else _unscored(query.Every())
        if optional := [self._leaf(leaf) for leaf in leaves if leaf.is_optional]:
            found = query.AndMaybe(found, query.Or(optional))
        return _unscored(query.AndNot(query.Every(), found)) if node.negated else found

    def _leaf(self, leaf: Leaf) -> Any:
        name, field = leaf.field, self.fields[leaf.field]
        if field.kind is not Kind.TEXT:
            return _unscored(self._value_query(leaf))
        words, boost = list(terms(leaf.value)), field.boost * leaf.weight
        if leaf.lookup == "startswith":
            return query.Prefix(name, leaf.value, boost=boost)
        if leaf.lookup not in ("content", "exact"):
            raise NotImplementedError(f"The Whoosh engine has no '{leaf.lookup}' for text.")
        if leaf.lookup == "exact" and len(words) > 1:
            return query.Phrase(name, words, boost=boost)
        return query.And([query.Term(name, word, boost=boost) for word in words])

    def _value_query(self, leaf: Leaf) -> Any:
        name, is_integer = leaf.field, self.fields[leaf.field].kind is Kind.INTEGER
        if leaf.lookup in ("content", "exact", "in"):
            values = leaf.value if leaf.lookup == "in" else [leaf.value]
            return query.Or([query.Term(name, int(v) if is_integer else v) for v in values])
        if leaf.lookup == "startswith":
            with self._searcher() as searcher:
                known = [term.decode() for term in searcher.lexicon(name)]
            fitting = (each for each in known if each.lower().startswith(leaf.value.lower()))
            return query.Or([query.Term(name, each) for each in fitting])
        return query.NumericRange(name, *inclusive_bounds(leaf.lookup, leaf.value))


def _unscored(inner: Any) -> Any:
    return query.ConstantScoreQuery(inner, 1e-6)  # Whoosh drops a match that scores nothing


def _facets(
    found: list[tuple[dict[str, Any], float]], facets: Mapping[str, Mapping[str, int]] | None
) -> dict[str, list[tuple[Any, int]]]:
    asked = (facets or {}).items()
    return {name: _commonest(_values(found, name), each.get("size", 10)) for name, each in asked}


def _values(found: list[tuple[dict[str, Any], float]], name: str) -> Counter[Any]:
    held = (fields[name] for fields, _ in found if fields.get(name))
    return Counter(
        v
        for each in held
        for v in (each.split(BETWEEN_VALUES) if isinstance(each, str) else [each])
    )


def _commonest(counts: Counter[Any], limit: int | None) -> list[tuple[Any, int]]:
    return sorted(counts.items(), key=lambda pair: (-pair[1], pair[0]))[:limit]


class WhooshEngine(BaseEngine):
    backend = WhooshBackend
    query = TreeQuery
