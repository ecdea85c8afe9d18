"""Multilingual thesauri: a draft for editors, releases for readers, and MTS."""
