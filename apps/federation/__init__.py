"""The federation from outside: Meta's verbs, instances' addresses, the admin, and the watch."""
