"""What a request notes for the worker without writing to the database. It may be lost."""

import functools
from collections.abc import Iterator
from contextlib import suppress
from typing import Generic, TypeVar, cast

import msgspec
from django.conf import settings
from redis import Redis, RedisError

S = TypeVar("S", bound=msgspec.Struct)
BATCH = 5000
MOST_HELD = 500_000  # while no worker runs


@functools.cache
def _redis() -> Redis:
    options = settings.CACHES["default"]
    return Redis.from_url(options["LOCATION"], **options["OPTIONS"])  # type: ignore[arg-type]


class Buffer(Generic[S]):
    def __init__(self, kind: type[S]) -> None:
        self._kind, self._key = kind, f"opendlib.buffer.{kind.__name__}"

    def add(self, item: S) -> None:
        with suppress(RedisError):
            steps = _redis().pipeline(transaction=False)
            steps.rpush(self._key, msgspec.json.encode(item))
            steps.ltrim(self._key, -MOST_HELD, -1)
            steps.execute()

    def batches(self) -> Iterator[list[S]]:
        """Takes them out, oldest first."""
        with suppress(RedisError):
            while found := cast(list[bytes], _redis().lpop(self._key, BATCH)):
                yield [msgspec.json.decode(each, type=self._kind) for each in found]
