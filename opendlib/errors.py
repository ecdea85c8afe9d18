class StartupError(Exception):
    """The library cannot start. The message is one line that says what to do."""
