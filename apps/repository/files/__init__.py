"""The file store, and reading what is in it."""
