"""MTS. Importing a module declares its verbs."""

from apps.thesaurus.verbs import changing, reading, sessions

__all__ = ["changing", "reading", "sessions"]
