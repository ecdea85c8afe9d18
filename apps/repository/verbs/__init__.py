"""The Repository's face in OLP. Importing a module declares its verbs."""

from apps.repository.verbs import contents, dissemination, information, structure

__all__ = ["contents", "dissemination", "information", "structure"]
