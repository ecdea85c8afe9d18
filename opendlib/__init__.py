"""The project: settings, addresses, the command line and the services it starts."""

__version__ = "0.1.0"
