"""Dienst, the protocol that OLP grew from: another door to the same actions and queries."""
