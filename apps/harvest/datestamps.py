"""Datestamps as providers write them, and as the protocol wants them."""

import datetime
import functools
import re
from contextlib import suppress

DAY_LENGTH = len("2024-03-05")
_DAY = re.compile(r"(\d{4})[-/.]?(\d\d)[-/.]?(\d\d)", re.ASCII)


@functools.lru_cache(maxsize=256)
def read_time(text: str) -> datetime.datetime | None:
    """In UTC. Of one whose time of day makes no sense, the start of the day."""
    day = _DAY.match(text)
    for attempt in (text.upper().removesuffix(" UTC"), "-".join(day.groups()) if day else ""):
        with suppress(ValueError, OverflowError):
            time = datetime.datetime.fromisoformat(attempt)
            zoned = time if time.tzinfo else time.replace(tzinfo=datetime.UTC)
            return zoned.astimezone(datetime.UTC)
    return None


def written(time: datetime.datetime, *, by_day: bool = False) -> str:
    stamp = time.astimezone(datetime.UTC).isoformat()
    return stamp[:DAY_LENGTH] if by_day else f"{stamp[:19]}Z"


def regular(text: str, *, by_day: bool = False) -> str:
    """As exact as it was given, down to the second. Nothing if it is no date."""
    time = read_time(text)
    return written(time, by_day=by_day or len(text) <= DAY_LENGTH) if time else ""
