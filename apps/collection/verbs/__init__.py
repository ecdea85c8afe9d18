"""The Collection service. Importing this declares its verbs."""

from apps.collection.verbs import changing, pages, reading

__all__ = ["changing", "pages", "reading"]
