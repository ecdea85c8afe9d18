from apps.federation.admin import pages

__all__ = ["pages"]
