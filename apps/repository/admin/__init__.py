from apps.repository.admin import documents, sets

__all__ = ["documents", "sets"]
