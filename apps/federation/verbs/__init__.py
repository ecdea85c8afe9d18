"""The Meta service, and the Collection verbs that concern instances."""

from apps.federation.verbs import configuration, servers, service, upkeep

__all__ = ["configuration", "servers", "service", "upkeep"]
