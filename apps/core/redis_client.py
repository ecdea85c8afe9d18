"""The cache's server itself, for notes and counts that a request can do without."""

import functools
import time
from collections.abc import Callable
from typing import Any

from django.conf import settings
from redis import Redis, RedisError, exceptions

REST_SECONDS = 10
_silent_at = -float(REST_SECONDS)


@functools.cache
def redis() -> Redis:
    options = settings.CACHES["default"]
    return Redis.from_url(options["LOCATION"], **options["OPTIONS"])  # type: ignore[arg-type]


def attempt(write: Callable[[Any], object]) -> list[Any] | None:
    """The replies to what is written into a pipeline. None if the server is down.

    One that is silent is left alone for a while, or every request would wait for it.
    """
    global _silent_at
    if time.monotonic() < _silent_at + REST_SECONDS:
        return None
    write(steps := redis().pipeline())
    try:
        return steps.execute()
    except RedisError as error:
        if isinstance(error, exceptions.TimeoutError):
            _silent_at = time.monotonic()
        return None
