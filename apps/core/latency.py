"""How long requests take, added up in Redis over all processes and nodes."""

import bisect
import itertools
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from apps.core.redis_client import attempt, redis

BOUNDS = (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10)  # seconds
_KEY, _SUM = "opendlib.latency", "sum"


class Histogram(NamedTuple):
    labels: list[str]  # the door, and the kind of status
    buckets: list[tuple[str, float]]
    seconds: float


def note(door: str, status: int, seconds: float) -> None:
    series, bucket = f"{door} {status // 100}xx", bisect.bisect_left(BOUNDS, seconds)
    attempt(
        lambda steps: steps.hincrby(_KEY, f"{series} {bucket}").hincrbyfloat(
            _KEY, f"{series} {_SUM}", seconds
        )
    )


def histograms() -> Iterator[Histogram]:
    held: Any = redis().hgetall(_KEY)
    found = defaultdict[str, dict[str, float]](dict)
    for field, value in held.items():
        series, _space, bucket = field.decode().rpartition(" ")
        found[series][bucket] = float(value)
    for series, values in sorted(found.items()):
        counts = itertools.accumulate(values.get(str(n), 0) for n in range(len(BOUNDS) + 1))
        buckets = list(zip([*map(str, BOUNDS), "+Inf"], counts, strict=True))
        yield Histogram(series.split(), buckets, values[_SUM])
