"""What the Index, the Query Mediator, Browse and Collection share of OLP."""
