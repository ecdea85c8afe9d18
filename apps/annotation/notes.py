"""What a door hands to the actions."""

from dataclasses import dataclass
from typing import NamedTuple

from apps.annotation.kinds import Kind
from apps.metadata.times import Interval
from apps.repository.access import Access

MAX_TEXT, MAX_QUOTE, MAX_KEYWORD, MAX_ADDRESS = 20_000, 2000, 200, 2000
MOST_LISTED = 20  # links, subjects or programs


class Pointer(NamedTuple):
    relation: str
    value: str  # a handle, or an address


@dataclass(frozen=True)
class Note:
    text: str = ""
    kind: Kind = Kind.COMMENT
    audience: Access | None = None  # by default private, or a reply's is its discussion's
    project_ids: tuple[int, ...] = ()
    subjects: tuple[str, ...] = ()
    programs: tuple[str, ...] = ()
    links: tuple[Pointer, ...] = ()
    page: int | None = None
    quote: str = ""
    interval: Interval | None = None
