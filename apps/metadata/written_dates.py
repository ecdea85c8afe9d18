"""Dates as catalogues and exports write them. One that could be read two ways is not read."""

import functools
import re

from babel.dates import get_month_names
from msgspec import structs

from apps.metadata.dates import Date, parse_date

_MONTH_LANGUAGES = ("en", "fr", "de", "es", "it", "pt", "nl", "sv")
_SEASONS = {"spring": "spring", "summer": "summer", "autumn": "autumn", "fall": "autumn"}
_SEASONS["winter"] = "winter"
_FILLERS = {"de", "of", "the", "st", "nd", "rd", "th", "er"}
_DOUBT = re.compile(r"^(?:ca\.?|c\. |circa|about|approximately|~) ?|[?~]$", re.IGNORECASE)
_COPYRIGHT = re.compile(r"^(?:[cp©℗]|cop\.|copyright) ?(?=\d{4})", re.IGNORECASE)
_TIME = re.compile(r"[T ]\d\d?:\d\d[\d:.]*(?: ?(?:Z|[AP]M|UTC|GMT|[+-][\d:]+))?$")
_YEARS = re.compile(r"(\d{4}) ?(?:--?|–|to) ?(\d{4})")
_YEAR_FIRST = re.compile(r"(\d{4})(?:[-/.](\d{0,2})(?:[-/.](\d{0,2})/?)?)?")
_YEAR_LAST = re.compile(r"(?:(\d\d?)[-/.] ?)?(\d\d?)[-/.] ?(\d{4})")
_PACKED = re.compile(r"(\d{4})(\d\d)(\d\d)")


@functools.lru_cache(maxsize=2000)
def read_date(written: str) -> Date:
    """Raises ValueError with the reason."""
    text = re.sub(r"[\[\]<>()]", "", written).strip().rstrip(".,;").strip()
    text, doubts = _DOUBT.subn("", _COPYRIGHT.sub("", _TIME.sub("", text)))
    date = _read(text.strip())
    return structs.replace(date, approximate=True) if doubts else date


def month_number(word: str) -> int | None:
    word = word.strip(". ").lower()
    if word.isascii() and word.isdigit():
        return int(word) if len(word) < 3 and 1 <= int(word) <= 12 else None
    return _months().get(word)


def _read(text: str) -> Date:
    if match := _YEAR_FIRST.fullmatch(text) or _PACKED.fullmatch(text):
        year, month, day = (int(part or 0) or None for part in match.groups())
        if year is None:
            raise ValueError("there is no year 0")
        return Date(year, month, day)
    if match := _YEARS.fullmatch(text):
        first, last = int(match[1]), int(match[2])
        return Date(first, end=None if last == first else Date(last))
    if match := _YEAR_LAST.fullmatch(text):
        if not match[1]:
            return Date(int(match[3]), int(match[2]))
        month, day = sorted((int(match[1]), int(match[2])))
        if month != day <= 12:
            raise ValueError("it is not clear which is the day and which the month")
        return Date(int(match[3]), month, day)
    return _in_words(text) or parse_date(text)


def _in_words(text: str) -> Date | None:
    words = [each for each in re.findall(r"[^\W\d_]+", text.lower()) if each not in _FILLERS]
    numbers = sorted(re.findall(r"[0-9]+", text), key=len, reverse=True)
    if not words or not numbers or len(numbers[0]) != 4:
        return None
    year, days = int(numbers[0]), [int(each) for each in numbers[1:]]
    if len(words) == 1 and words[0] in _SEASONS and not days:
        return Date(year, season=_SEASONS[words[0]])
    months = [month_number(word) for word in words]
    if not all(months) or len(months) > 2 or len(days) > 2 or any(day > 31 for day in days):
        return None
    # Of `May-June` or `3-5 May`, the start.
    return Date(year, months[0], days[0] if len(days) == 1 and len(months) == 1 else None)


@functools.cache
def _months() -> dict[str, int]:
    found = {"sept": 9}
    for language in reversed(_MONTH_LANGUAGES):
        for names in (
            get_month_names(locale=language),
            get_month_names("abbreviated", locale=language),
        ):
            found |= {name.rstrip(".").lower(): number for number, name in names.items()}
    return found
