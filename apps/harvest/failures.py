"""Why a harvest ends early. What it has taken stays, and the next one goes on from there."""

import datetime


class Failure(Exception):
    """The message names the cause, for the source's librarian."""


class Passing(Failure):
    """The same request may well succeed in a moment."""

    def __init__(self, message: str, wait: float | None = None) -> None:
        super().__init__(message)
        self.wait = wait  # in seconds, if the source asked for one


class Postponed(Failure):
    def __init__(self, message: str, until: datetime.datetime) -> None:
        super().__init__(message)
        self.until = until


class OaiError(Failure):
    def __init__(self, code: str, text: str, date: datetime.datetime | None) -> None:
        super().__init__(f"The source answered with the error {code}: {text}".rstrip(":. ") + ".")
        self.code, self.date = code, date


class Stopped(Exception):
    """Someone has paused, changed or removed the source meanwhile."""
