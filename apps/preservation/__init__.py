"""Checking that what is kept is still whole."""
