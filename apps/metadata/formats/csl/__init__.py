"""CSL-JSON, as Zotero, Crossref, DataCite and citation processors write it."""

from apps.metadata.formats.csl.files import read

__all__ = ["read"]
