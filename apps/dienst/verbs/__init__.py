"""Importing a module declares its verbs."""

from apps.dienst.verbs import collection, dissemination, documents, info, repository, searching

__all__ = ["collection", "dissemination", "documents", "info", "repository", "searching"]
