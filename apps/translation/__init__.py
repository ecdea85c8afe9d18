"""Putting a search into other languages, by the thesauri and the library's bilingual records."""
