import functools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import tantivy
from haystack.backends import SearchNode
from haystack.constants import DJANGO_CT, ID
from haystack.models import SearchResult
from haystack.utils import get_identifier, get_model_ct

from apps.index.engine.interface import Backend, IndexUnavailable, Leaders
from apps.index.engine.on_tantivy import checksums, folder
from apps.index.engine.on_tantivy.compiler import compile_filters
from apps.index.engine.on_tantivy.facets import Counts, count_facets, remembered
from apps.index.engine.on_tantivy.schema import Schema


class TantivyBackend(Backend):
    def __init__(self, connection_alias: str, **options: Any) -> None:
        super().__init__(connection_alias, **options)
        self._writer: tantivy.IndexWriter | None = None

    @functools.cached_property
    def schema(self) -> Schema:
        return Schema(self.fields)

    def is_intact(self) -> bool:
        try:
            return bool(folder.open_index(self.path).schema == self.schema.built)
        except IndexUnavailable:
            return False

    def damaged_files(self) -> list[str]:
        return checksums.damaged_in(self.path)

    @contextmanager
    def writing(self) -> Iterator[tantivy.IndexWriter]:
        """Keep the writer open over many updates, so that segments merge in the background."""
        if self._writer is not None:
            yield self._writer
            return
        self._writer = folder.open_writer(self.path)
        try:
            yield self._writer
        finally:
            writer, self._writer = self._writer, None
            writer.wait_merging_threads()  # also releases its lock

    def update(self, index: Any, iterable: Iterable[Any], commit: bool = True) -> None:
        with self._changing(commit) as writer:
            for instance in iterable:
                prepared = index.full_prepare(instance)
                writer.delete_documents_by_term(ID, prepared[ID])
                writer.add_json(self.schema.document(prepared))

    def remove(self, obj_or_string: Any, commit: bool = True) -> None:
        with self._changing(commit) as writer:
            writer.delete_documents_by_term(ID, get_identifier(obj_or_string))

    def clear(self, models: Sequence[Any] | None = None, commit: bool = True) -> None:
        if not models:
            folder.create(self.path, self.schema.built)
            return
        with self._changing(commit) as writer:
            for model in models:
                writer.delete_documents_by_term(DJANGO_CT, get_model_ct(model))

    @contextmanager
    def _changing(self, commit: bool) -> Iterator[tantivy.IndexWriter]:
        # Outside `writing`, whatever is not committed now would be lost with the writer.
        must_commit = commit or self._writer is None
        with self.writing() as writer:
            yield writer
            if must_commit:
                writer.commit()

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
        searcher = folder.latest_searcher(self.path)
        query = compile_filters(query_string, self.schema)
        end = searcher.num_docs if end_offset is None else end_offset
        if len(sort_by) > 1:
            raise NotImplementedError("The Tantivy engine sorts by one field.")
        sort = sort_by[0] if sort_by else ""
        found = _first(searcher, query, sort, end - start_offset, start_offset)
        results = [
            result_class(*searcher.doc(address)[ID][0].split(".", 2), 0 if sort else score)
            for score, address in found.hits[: max(end - start_offset, 0)]
        ]
        counts = self._facets(searcher, query_string, query, sort, facets)
        return {"results": results, "hits": found.count, "facets": {"fields": counts}}

    def leaders(
        self,
        query: SearchNode,
        field: str,
        sort: str,
        limit: int,
        facets: Mapping[str, Mapping[str, int]] | None,
    ) -> Leaders:
        searcher, compiled = folder.latest_searcher(self.path), compile_filters(query, self.schema)
        found = _first(searcher, compiled, sort, min(limit, searcher.num_docs))
        hits = found.hits
        numbers = searcher.fast_field_values(field, [address for _, address in hits])
        keyed = [(key, int(number or 0)) for (key, _), number in zip(hits, numbers, strict=True)]
        return Leaders(found.count, keyed, self._facets(searcher, query, compiled, sort, facets))

    def _facets(
        self,
        searcher: tantivy.Searcher,
        tree: SearchNode,
        query: tantivy.Query,
        sort: str,
        facets: Mapping[str, Mapping[str, int]] | None,
    ) -> Counts:
        count = functools.partial(count_facets, searcher, query, facets or {}, self.schema)
        # A sorted list, such as a collection's, is long and is asked for again.
        if sort and facets:
            return remembered(self.path, searcher, repr((_written(tree), facets)), count)
        return count()

    def counts_of(self, query: SearchNode, values: Sequence[tuple[str, Any]]) -> list[int]:
        searcher, compiled = folder.latest_searcher(self.path), compile_filters(query, self.schema)
        narrowed = (compiled.and_must_match(self.schema.having(*each)) for each in values)
        return [_first(searcher, each, "", 1).count for each in narrowed]

    def places(self) -> int:
        """With the deleted ones that no merge has dropped yet."""
        searcher = folder.latest_searcher(self.path)
        return sum(count for _, count in searcher.terms_with_prefix(DJANGO_CT, ""))

    def size(self) -> int:
        return folder.latest_searcher(self.path).num_docs

    def count(self, query: SearchNode) -> int:
        compiled = compile_filters(query, self.schema)
        return int(_first(folder.latest_searcher(self.path), compiled, "", 1).count)

    def numbers(self, query: SearchNode, field: str) -> list[int]:
        searcher = folder.latest_searcher(self.path)
        limit = max(searcher.num_docs, 1)
        found = searcher.search(compile_filters(query, self.schema), limit, order_by_field=field)
        return [number for number, _ in found.hits]

    def frequencies(self, field: str, terms: Iterable[str]) -> dict[str, int]:
        searcher = folder.latest_searcher(self.path)
        return {term: count for term in terms if (count := searcher.doc_freq(field, term))}

    def values_beginning(
        self, field: str, prefix: str, query: SearchNode | None = None, limit: int | None = None
    ) -> list[tuple[str, int]]:
        among = None if query is None else compile_filters(query, self.schema)
        searcher = folder.latest_searcher(self.path)

        def count() -> Counts:
            found = searcher.terms_with_prefix(field, prefix, among, limit)
            return {field: [(term, count) for term, count in found if count]}

        if query is None or limit:
            return count()[field]
        return list(
            remembered(self.path, searcher, repr((_written(query), field, prefix)), count)[field]
        )


def _first(
    searcher: tantivy.Searcher, query: tantivy.Query, sort: str, limit: int, offset: int = 0
) -> Any:
    return searcher.search(
        query,
        limit=max(limit, 1),
        offset=offset,
        order_by_field=sort.removeprefix("-") or None,
        order=tantivy.Order.Asc if sort and not sort.startswith("-") else tantivy.Order.Desc,
    )


def _written(node: Any) -> Any:
    if isinstance(node, SearchNode):
        return node.connector, node.negated, [_written(child) for child in node.children]
    return node
