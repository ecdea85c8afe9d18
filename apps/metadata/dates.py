"""Dates that know their own precision."""

import calendar
import re

from msgspec import Struct

_ISO = re.compile(r"(-?\d{4})(?:-(\d\d?)(?:-(\d\d?)(?:[T ]\d\d:\d\d[\d:.Z+-]*)?)?)?", re.ASCII)


class Date(Struct, frozen=True, omit_defaults=True, gc=False):
    """A year, a month or a day; a range if it has an `end`; or only `text` that was not read."""

    year: int | None = None
    month: int | None = None
    day: int | None = None
    end: "Date | None" = None
    season: str = ""
    approximate: bool = False
    text: str = ""

    def __post_init__(self) -> None:
        if self.year is not None and not 0 < abs(self.year) <= 9999:
            raise ValueError(f"there is no year {self.year}")
        if self.month is not None and (self.year is None or not 1 <= self.month <= 12):
            raise ValueError(f"there is no month {self.month}")
        if self.day is not None and not 1 <= self.day <= self._days_in_month():
            raise ValueError(f"that month has no day {self.day}")
        if self.end and self.end._last() < (self.year or 0, self.month or 1, self.day or 1):
            raise ValueError("it ends before it begins")

    def _last(self) -> tuple[int, int, int]:
        return self.year or 9999, self.month or 12, self.day or 31

    def _days_in_month(self) -> int:
        if self.year is None or self.month is None:
            return 0
        return calendar.monthrange(self.year, self.month)[1]

    def __str__(self) -> str:
        """ISO 8601 to the date's own precision, or the text as it was given."""
        if self.year is None:
            return self.text
        start = f"{self.year:0{5 if self.year < 0 else 4}}"
        start += "".join(f"-{part:02}" for part in (self.month, self.day) if part)
        return f"{start}/{self.end}" if self.end else start


def parse_date(text: str) -> Date:
    """Read YYYY, YYYY-MM, YYYY-MM-DD, or two of them around a slash. Nothing else is guessed."""
    matches = [_ISO.fullmatch(part.strip()) for part in text.split("/")]
    dates = [[int(n) if n else None for n in match.groups()] for match in matches if match]
    if len(dates) != len(matches) or len(dates) > 2:
        raise ValueError("it is not written as YYYY, YYYY-MM or YYYY-MM-DD")
    end = Date(dates[1][0], dates[1][1], dates[1][2]) if len(dates) == 2 else None
    return Date(dates[0][0], dates[0][1], dates[0][2], end=end)
