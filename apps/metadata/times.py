"""Moments in a recording, as people and Media Fragments write them."""

import re
from typing import NamedTuple

from apps.metadata.types import gettext_noop

_CLOCK = re.compile(r"(?:(?:(\d{1,3}):)?(\d{1,4}):)?(\d{1,7}(?:[.,]\d{1,9})?)", re.ASCII)


def seconds_in(text: str) -> float:
    """`75.5`, `1:15.5` or `0:01:15,500`. Raises ValueError."""
    match = _CLOCK.fullmatch(text.strip())
    seconds = float(match[3].replace(",", ".")) if match else 0
    if match is None or (match[2] and seconds >= 60):
        raise ValueError(gettext_noop("a time such as 1:15 or 75"))
    return round(int(match[1] or 0) * 3600 + int(match[2] or 0) * 60 + seconds, 3)


def clock(seconds: float, *, exactly: bool = False) -> str:
    whole, thousandths = divmod(round(seconds * 1000), 1000)
    hours, minutes = divmod(whole // 60, 60)
    start = f"{hours}:{minutes:02}" if hours else str(minutes)
    return f"{start}:{whole % 60:02}" + (f".{thousandths:03}".rstrip(".0") if exactly else "")


def decimal(seconds: float) -> str:
    return f"{seconds:.3f}".rstrip("0").rstrip(".")


class Interval(NamedTuple):
    start: float
    end: float | None = None

    @classmethod
    def read(cls, text: str) -> "Interval":
        """`10`, `10,20` or `,20`. Raises ValueError."""
        start, _, end = text.removeprefix("npt:").partition(",")
        return cls.between(start, end)

    @classmethod
    def between(cls, start: str, end: str) -> "Interval":
        found = cls(seconds_in(start.strip() or "0"), seconds_in(end) if end.strip() else None)
        if found.end is not None and found.end <= found.start:
            raise ValueError(gettext_noop("an interval that ends after it begins"))
        return found

    @property
    def fragment(self) -> str:
        return ",".join(decimal(each) for each in self if each is not None)

    def __str__(self) -> str:
        return "–".join(clock(each) for each in self if each is not None)
