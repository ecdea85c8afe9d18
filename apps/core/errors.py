"""Why an action or a query was refused. Each door renders these in its own way."""

from django.core.exceptions import PermissionDenied
from django.http import Http404


class Refusal(Exception):
    """The message names the cause, in words meant for whoever asked."""


class Invalid(Refusal):
    """The input is wrong."""


class Conflict(Refusal):
    """The input was right once, but someone else acted first."""


class NotAllowed(Refusal, PermissionDenied):
    """The actor may know of the thing, but may not do this with it."""


class Throttled(Refusal):
    """There were too many attempts."""

    def __init__(self, message: str, retry_after: int) -> None:
        super().__init__(message)
        self.retry_after = retry_after


class NotFound(Refusal, Http404):
    """There is no such thing, or none that the actor may know of."""


class NotReady(Refusal):
    """What is asked for can be made, and is being."""

    retry_after = 10


class Unmended(NotReady):
    """A stored file is damaged, and must be put back from a backup."""

    retry_after = 3600
