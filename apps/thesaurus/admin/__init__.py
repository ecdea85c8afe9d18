from apps.thesaurus.admin import terms, thesauri

__all__ = ["terms", "thesauri"]
