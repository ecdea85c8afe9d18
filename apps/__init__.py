"""The services and doors of the library, one Django app each."""
