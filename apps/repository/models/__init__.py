from apps.repository.models.changes import Change
from apps.repository.models.documents import Document, Original, Rendition, Version
from apps.repository.models.files import FileText, StoredFile
from apps.repository.models.sets import Membership, Set
from apps.repository.models.structure import Item, Manifestation, View

__all__ = [
    "Change",
    "Document",
    "FileText",
    "Item",
    "Manifestation",
    "Membership",
    "Original",
    "Rendition",
    "Set",
    "StoredFile",
    "Version",
    "View",
]
