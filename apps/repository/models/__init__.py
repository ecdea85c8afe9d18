from apps.repository.models.changes import Change
from apps.repository.models.conversions import Conversion, ConvertedFile
from apps.repository.models.documents import Document, Original, Rendition, Version
from apps.repository.models.duplicates import Duplicate
from apps.repository.models.files import Erasure, FileText, StoredFile
from apps.repository.models.formats import MappingTable, MetadataFormat
from apps.repository.models.licences import OfferedLicence
from apps.repository.models.sets import Membership, Set
from apps.repository.models.shapes import AddedField, Shape
from apps.repository.models.structure import Item, Manifestation, View

__all__ = [
    "AddedField",
    "Change",
    "Conversion",
    "ConvertedFile",
    "Document",
    "Duplicate",
    "Erasure",
    "FileText",
    "Item",
    "Manifestation",
    "MappingTable",
    "Membership",
    "MetadataFormat",
    "OfferedLicence",
    "Original",
    "Rendition",
    "Set",
    "Shape",
    "StoredFile",
    "Version",
    "View",
]
