"""The two classes that Haystack asks an engine for."""

import functools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import tantivy
from haystack import connections
from haystack.backends import BaseSearchBackend, BaseSearchQuery, SearchNode
from haystack.constants import DJANGO_CT, ID
from haystack.models import SearchResult
from haystack.utils import get_identifier, get_model_ct

from apps.index.engine import folder
from apps.index.engine.compiler import compile_filters
from apps.index.engine.facets import count_facets
from apps.index.engine.schema import Schema


class TantivyQuery(BaseSearchQuery):
    def build_query(self) -> SearchNode:
        """The tree itself: the backend needs no query string."""
        return self.query_filter

    def __str__(self) -> str:
        return repr(self.query_filter)


class TantivyBackend(BaseSearchBackend):
    def __init__(self, connection_alias: str, **options: Any) -> None:
        super().__init__(connection_alias, **options)
        self.path = Path(options["PATH"])
        self._writer: tantivy.IndexWriter | None = None

    @functools.cached_property
    def schema(self) -> Schema:
        return Schema(connections[self.connection_alias].get_unified_index().all_searchfields())

    def is_intact(self) -> bool:
        try:
            return bool(folder.open_index(self.path).schema == self.schema.built)
        except folder.IndexUnavailable:
            return False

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
                writer.add_document(self.schema.document(prepared))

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
        found = searcher.search(
            query,
            limit=max(end - start_offset, 1),
            offset=start_offset,
            order_by_field=sort.removeprefix("-") or None,
            order=tantivy.Order.Asc if sort and not sort.startswith("-") else tantivy.Order.Desc,
        )
        results = [
            result_class(*searcher.doc(address)[ID][0].split(".", 2), 0 if sort else score)
            for score, address in found.hits[: max(end - start_offset, 0)]
        ]
        counts = count_facets(searcher, query, facets or {}, self.schema)
        total: int = found.count  # type: ignore[attr-defined]
        return {"results": results, "hits": total, "facets": {"fields": counts}}
