"""Haystack engines. They know nothing of documents or of who may read them."""

from apps.index.engine.interface import IndexUnavailable, Scored

__all__ = ["IndexUnavailable", "Scored"]
