"""The Query Mediator's work: one search over several Index instances."""
