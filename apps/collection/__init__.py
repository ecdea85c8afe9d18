"""Virtual collections: documents chosen by a condition, not put in by hand."""
