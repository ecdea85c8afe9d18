"""Django's PostgreSQL backend, as this library uses it."""
