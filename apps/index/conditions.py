"""What is asked of a document, whichever door it came through.

Collections are stored in this form, so nothing here is ever renamed or removed.
"""

import re
from collections.abc import Iterable, Iterator

from msgspec import Struct

FULL_TEXT = "text"  # the field of the files' words
INDEX_LANGUAGE = "index_language"  # with `Has`, it only chooses among a federation's indexes


class Node(Struct, frozen=True, tag=True):
    pass


class Words(Node, frozen=True):
    """A word, or a phrase to be found as it stands."""

    text: str
    field: str = ""  # anywhere
    is_prefix: bool = False
    weight: float = 1
    language: str = ""  # if it is known, no other language's stems are tried


class Has(Node, frozen=True):
    """A whole value: of a facet, or the document's `authority`, `identifier` or `number`."""

    field: str
    value: str


class Among(Node, frozen=True):
    """Any of many whole values."""

    field: str
    values: tuple[str, ...]


class Dated(Node, frozen=True):
    """Issued between two days, each as the number YYYYMMDD, with 00 for what is unknown."""

    first: int | None
    last: int | None


class AllOf(Node, frozen=True):
    parts: tuple["Condition", ...]


class AnyOf(Node, frozen=True):
    parts: tuple["Condition", ...]
    counts_once: bool = False  # only the part that scores highest


class Not(Node, frozen=True):
    part: "Condition"


Condition = Words | Has | Among | Dated | AllOf | AnyOf | Not
EVERYTHING, NOTHING = AllOf(()), AnyOf(())
_DAY = re.compile(r"(-?\d{1,4})(?:[-/](0?[1-9]|1[0-2])(?:[-/](0?[1-9]|[12]\d|3[01]))?)?", re.ASCII)


def all_of(parts: Iterable[Condition]) -> Condition:
    found = tuple(part for part in parts if part != EVERYTHING)
    return found[0] if len(found) == 1 else AllOf(found)


def any_of(parts: Iterable[Condition]) -> Condition:
    found = tuple(parts)
    return found[0] if len(found) == 1 else AnyOf(found)


def words_in(condition: Condition) -> Iterator[Words]:
    """Those that are looked for, not those that are ruled out."""
    if isinstance(condition, Words):
        yield condition
    elif isinstance(condition, AllOf | AnyOf):
        for part in condition.parts:
            yield from words_in(part)


def leaves_of(condition: Condition) -> Iterator[Condition]:
    if isinstance(condition, Not):
        yield from leaves_of(condition.part)
    elif isinstance(condition, AllOf | AnyOf) and condition.parts:
        for part in condition.parts:
            yield from leaves_of(part)
    else:
        yield condition


def day_number(year: int, month: int | None = None, day: int | None = None) -> int:
    return year * 10_000 + (month or 0) * 100 + (day or 0)


def period(text: str) -> Dated | None:
    """A year, a month or a day, from its start to its end."""
    if not (match := _DAY.fullmatch(text.strip())):
        return None
    year, month, day = (int(each) if each else None for each in match.groups())
    assert year is not None
    return Dated(day_number(year, month, day), day_number(year, month or 99, day or 99))


def compared(operator: str, text: str) -> Dated | None:
    """`>`, `>=`, `<`, `<=` or `=` a period."""
    if not (found := period(text)) or found.first is None or found.last is None:
        return None
    return {
        ">": Dated(found.last + 1, None),
        ">=": Dated(found.first, None),
        "<": Dated(None, found.first - 1),
        "<=": Dated(None, found.last),
        "=": found,
    }.get(operator)
