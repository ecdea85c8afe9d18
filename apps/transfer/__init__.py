"""Bringing records in, in bulk."""
