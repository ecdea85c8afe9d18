"""The Repository's face in OLP. Importing a module declares its verbs."""

from apps.repository.verbs import (
    contents,
    dissemination,
    information,
    ownership,
    structure,
    submission,
    upkeep,
)

__all__ = [
    "contents",
    "dissemination",
    "information",
    "ownership",
    "structure",
    "submission",
    "upkeep",
]
