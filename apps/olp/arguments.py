"""Arguments of verbs. A parser raises ValueError, saying what the value must be."""

import datetime
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from apps.core.errors import Invalid

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Argument(Generic[T]):
    name: str
    parse: Callable[[str], T]
    description: str
    aliases: tuple[str, ...] = ()
    segments: int = 1  # how many it takes of the path, as a fixed argument

    def read(self, given: str) -> T:
        try:
            if "\0" in given:
                raise ValueError("text without NUL characters")
            return self.parse(given)
        except ValueError as error:
            raise Invalid(f"The argument '{self.name}' must be {error}, not '{given}'.") from error


def text(given: str) -> str:
    if not given:
        raise ValueError("some text")
    return given


def names(given: str) -> list[str]:
    """A list, separated by commas or spaces."""
    if found := given.replace(",", " ").split():
        return found
    raise ValueError("one or more names")


def ordinal(given: str) -> int:
    # The specification's examples write version 1 as both `1` and `1.0`.
    if match := re.fullmatch(r"([1-9][0-9]{0,8})(?:\.0)?", given):
        return int(match[1])
    raise ValueError("a whole number from 1")


def interval(given: str) -> range:
    """`3`, or `3-7` with both ends."""
    match = re.fullmatch(r"([1-9][0-9]{0,8})(?:-([0-9]{1,9}))?", given)
    if match and (found := range(int(match[1]), int(match[2] or match[1]) + 1)):
        return found
    raise ValueError("a number, or a rising interval such as 3-7")


def moment(given: str) -> datetime.datetime:
    """An ISO 8601 date or time, in UTC unless it says otherwise."""
    try:
        found = datetime.datetime.fromisoformat(given)
        return found.replace(tzinfo=found.tzinfo or datetime.UTC).astimezone(datetime.UTC)
    except (ValueError, OverflowError):
        raise ValueError("a date written as CCYY-MM-DD") from None
