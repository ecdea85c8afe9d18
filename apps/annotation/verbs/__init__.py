"""HAS, and the Repository's Annotate. Importing a module declares its verbs."""

from apps.annotation.verbs import changing, marks, reading, service

__all__ = ["changing", "marks", "reading", "service"]
