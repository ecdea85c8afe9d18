"""The Query Mediator: OLP's searches in collections."""
