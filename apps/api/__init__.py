"""The REST API, and the health check."""
