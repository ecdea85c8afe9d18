"""Whether a worker is alive. Its main process beats every two seconds, however busy it is."""

from contextlib import suppress
from typing import Any

from django.core.cache import cache
from redis import RedisError

HEARTBEAT_KEY = "worker-heartbeat"
SILENCE_SECONDS = 10


def record_heartbeat(**_signal: Any) -> None:
    with suppress(RedisError):  # the missing beat is the report
        cache.set(HEARTBEAT_KEY, True, SILENCE_SECONDS)


def worker_is_alive() -> bool:
    return bool(cache.get(HEARTBEAT_KEY))
