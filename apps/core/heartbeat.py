"""Whether this node's worker is alive. Its main process beats every two seconds, however busy."""

from contextlib import suppress
from typing import Any

from django.conf import settings
from django.core.cache import cache
from django.utils.crypto import salted_hmac
from redis import RedisError

SILENCE_SECONDS = 10
_KEY_IN_USE = "secret-key-in-use"


def _own() -> str:
    return f"heartbeat-{settings.NODE}"


def _key_digest() -> str:
    return salted_hmac("nodes", "").hexdigest()


def record_heartbeat(**_signal: Any) -> None:
    with suppress(RedisError):  # the missing beat is the report
        cache.set_many({_own(): True, _KEY_IN_USE: _key_digest()}, SILENCE_SECONDS)


def forget_heartbeat() -> None:
    cache.delete(_own())


def worker_is_alive() -> bool:
    return bool(cache.get(_own()))


def another_node_has_another_key() -> bool:
    return cache.get(_KEY_IN_USE) not in (None, _key_digest())
