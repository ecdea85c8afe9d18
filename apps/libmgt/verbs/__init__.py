"""Library Management's face in OLP."""

from apps.libmgt.verbs import deciding, information, pages, submitting

__all__ = ["deciding", "information", "pages", "submitting"]
