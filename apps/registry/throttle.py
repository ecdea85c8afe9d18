"""Limits on guessing passwords. The counts are in the cache: losing them only resets them."""

import hashlib
from contextlib import suppress

from django.core.cache import cache
from django.utils.translation import gettext as _
from redis import RedisError

from apps.core.errors import Throttled

WINDOW_SECONDS = 600
# The wider limits are higher, so that a stranger cannot easily lock an account or a campus out.
PER_ACCOUNT_AND_ADDRESS, PER_ACCOUNT, PER_ADDRESS = 5, 100, 100


class Attempt:
    def __init__(self, account: str, address: str) -> None:
        self._own = _key("both", account, address)
        self._limits = {
            self._own: PER_ACCOUNT_AND_ADDRESS,
            _key("account", account): PER_ACCOUNT,
            _key("address", address): PER_ADDRESS,
        }

    def admit(self) -> None:
        with suppress(RedisError):
            if any(
                count >= self._limits[key] for key, count in cache.get_many(self._limits).items()
            ):
                message = _("Too many wrong passwords. Try again in ten minutes.")
                raise Throttled(message, WINDOW_SECONDS)

    def failed(self) -> None:
        for key in self._limits:
            with suppress(RedisError, ValueError):  # ValueError: it expired between the two
                cache.add(key, 0, WINDOW_SECONDS)
                cache.incr(key)

    def succeeded(self) -> None:
        with suppress(RedisError):
            cache.delete(self._own)


def _key(*parts: str) -> str:
    return "failed-logins:" + hashlib.sha256(repr(parts).encode()).hexdigest()
