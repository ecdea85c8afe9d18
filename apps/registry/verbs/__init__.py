"""The Registry's face in OLP. Its verbs about handles are declared by the repository."""

from apps.registry.verbs import groups, information, rights, users

__all__ = ["groups", "information", "rights", "users"]
