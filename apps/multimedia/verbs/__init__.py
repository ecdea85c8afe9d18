"""MDS. Importing a module declares its verbs."""

from apps.multimedia.verbs import documents, service, uploading

__all__ = ["documents", "service", "uploading"]
