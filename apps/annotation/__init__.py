"""Annotations on documents, and HAS."""
