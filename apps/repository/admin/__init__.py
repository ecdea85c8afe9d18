from apps.repository.admin import (
    authorities,
    conversions,
    documents,
    formats,
    licences,
    sets,
    shapes,
)

__all__ = ["authorities", "conversions", "documents", "formats", "licences", "sets", "shapes"]
