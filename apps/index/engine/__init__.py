"""A Haystack engine on Tantivy. It knows nothing of documents or of who may read them."""

from haystack.backends import BaseEngine

from apps.index.engine.backend import TantivyBackend, TantivyQuery
from apps.index.engine.folder import IndexUnavailable

__all__ = ["IndexUnavailable", "TantivyEngine"]


class TantivyEngine(BaseEngine):
    backend = TantivyBackend
    query = TantivyQuery
