"""The library's own DOIs, kept at DataCite."""
