from apps.repository.admin import authorities, conversions, documents, formats, licences, sets

__all__ = ["authorities", "conversions", "documents", "formats", "licences", "sets"]
