"""What a request notes for the worker without writing to the database. It may be lost."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Generic, TypeVar, cast

import msgspec
from redis import RedisError

from apps.core.redis_client import attempt, redis

S = TypeVar("S", bound=msgspec.Struct)
BATCH = 5000
MOST_HELD = 500_000  # while no worker runs


class Buffer(Generic[S]):
    def __init__(self, kind: type[S]) -> None:
        self._kind, self._key = kind, f"opendlib.buffer.{kind.__name__}"

    def add(self, item: S) -> None:
        key, value = self._key, msgspec.json.encode(item)
        attempt(lambda steps: steps.rpush(key, value).ltrim(key, -MOST_HELD, -1))

    def batches(self) -> Iterator[list[S]]:
        """Takes them out, oldest first."""
        with suppress(RedisError):
            while found := cast(list[bytes], redis().lpop(self._key, BATCH)):
                yield [msgspec.json.decode(each, type=self._kind) for each in found]
