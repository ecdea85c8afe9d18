from apps.harvest.admin import sources

__all__ = ["sources"]
