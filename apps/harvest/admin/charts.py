"""A source's days as stacked bars, for a template to draw."""

import datetime
from collections.abc import Mapping
from typing import NamedTuple

from django.utils import timezone

from apps.harvest.queries import CHARTED

DAYS = 30
HEIGHT, STEP = 100, 10  # in the picture's own units
LEAST_HEIGHT = 3  # so that a small change can be seen beside the first harvest


class Piece(NamedTuple):
    kind: str
    top: int
    height: int


class Bar(NamedTuple):
    day: datetime.date
    left: int
    counts: Mapping[str, int]  # empty if there was no run
    pieces: list[Piece]


class Chart(NamedTuple):
    bars: list[Bar]
    most: int


def chart_of(days: Mapping[datetime.date, Mapping[str, int]]) -> Chart:
    shown = [timezone.localdate() - datetime.timedelta(days=n) for n in reversed(range(DAYS))]
    most = max(sum(days.get(day, {}).get(kind, 0) for kind in CHARTED) for day in shown)
    bars = []
    for place, day in enumerate(shown):
        counts, top, pieces = days.get(day, {}), HEIGHT, []
        for kind in (each for each in CHARTED if counts.get(each)):
            height = max(counts[kind] * (HEIGHT - 3 * LEAST_HEIGHT) // most, LEAST_HEIGHT)
            pieces.append(Piece(kind, top := top - height, height))
        bars.append(Bar(day, place * STEP, counts, pieces))
    return Chart(bars, most)
