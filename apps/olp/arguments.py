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
    may_be_omitted: bool = False  # although it is fixed, because an example does
    takes_the_rest: bool = False  # of the path, since it may have a slash
    repeats: bool = False  # its values are then one list

    def read(self, given: str) -> T:
        try:
            if "\0" in given:
                raise ValueError("text without NUL characters")
            return self.parse(given)
        except ValueError as error:
            # Free text is not repeated, because it may be a password.
            shown = "" if self.parse is anything else f", not '{given}'"
            raise Invalid(f"The argument '{self.name}' must be {error}{shown}.") from error


def text(given: str) -> str:
    if not given:
        raise ValueError("some text")
    return given


def anything(given: str) -> str:
    return given


def flag(given: str) -> bool:
    """Present, with or without a value, unless that value says no."""
    if given.lower() in ("", "1", "yes", "true", "0", "no", "false"):
        return given.lower() not in ("0", "no", "false")
    raise ValueError("yes or no")


def one_of(*choices: str) -> Callable[[str], str]:
    def parse(given: str) -> str:
        if given not in choices:
            raise ValueError(f"one of {', '.join(choices)}")
        return given

    return parse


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


def count(given: str) -> int:
    if re.fullmatch(r"[0-9]{1,9}", given):
        return int(given)
    raise ValueError("a whole number from 0")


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


@dataclass(frozen=True)
class SignIn:
    """The POSTed arguments by which a verb's caller may sign in, instead of by a header."""

    login: Argument[str]
    password: Argument[str]


LOGIN = Argument("login", text, "The caller's login.")
PASSWORD = Argument("password", anything, "The caller's password.")
SESSION = Argument("session-id", anything, "From AdminLogin, instead of a login and password.")
BY_LOGIN = SignIn(LOGIN, PASSWORD)
