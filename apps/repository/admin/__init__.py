from apps.repository.admin import authorities, conversions, documents, licences, sets

__all__ = ["authorities", "conversions", "documents", "licences", "sets"]
