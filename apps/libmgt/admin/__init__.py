from apps.libmgt.admin import inbox

__all__ = ["inbox"]
