"""Lists in dictionary order, read from the index."""
