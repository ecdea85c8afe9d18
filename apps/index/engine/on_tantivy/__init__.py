from haystack.backends import BaseEngine

from apps.index.engine.interface import TreeQuery
from apps.index.engine.on_tantivy.backend import TantivyBackend


class TantivyEngine(BaseEngine):
    backend = TantivyBackend
    query = TreeQuery
