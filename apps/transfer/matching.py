"""Whether an incoming record is one that the library already has.

Sources reuse ids: two people's files both hold an `ITEM-1`, and one author has two `smith2020`.
So an id only proposes candidates, and the records decide.
"""

import difflib
import re
from collections.abc import Iterable

from apps.metadata.reading import Entry
from apps.metadata.record import Record

MAX_KEY_LENGTH = 500
SIMILAR_TITLES = 0.8
MAX_COMPARED = 300


def key_of(entry: Entry, fingerprint: str) -> str:
    """The source's id, else its DOI; with neither, only an identical record is the same one."""
    return entry.source_id[:MAX_KEY_LENGTH] or entry.record.doi.lower() or fingerprint


def is_same_work(held: Record, incoming: Record, *, updating: bool) -> bool:
    """With `updating` the librarian expects changes, so even the title may be wholly new."""
    if held.doi and held.doi.lower() == incoming.doi.lower():
        return True
    facts = [a == b for a, b in zip(_facts(held), _facts(incoming), strict=True) if a and b]
    agreeing, differing = facts.count(True), facts.count(False)
    first, second = _words(held.title), _words(incoming.title)
    if first == second:
        return updating or agreeing >= differing
    if not updating:
        return False
    return not differing or agreeing > differing or _likeness(first, second) >= SIMILAR_TITLES


def _facts(record: Record) -> Iterable[object]:
    return (
        record.creators and record.creators[0].inverted,
        record.year,
        record.doi.lower(),
        record.container,
        record.pages,
        record.abstracts,
    )


def _words(title: str) -> str:
    return " ".join(re.findall(r"\w+", title.casefold()))[:MAX_COMPARED]


def _likeness(first: str, second: str) -> float:
    if first in second or second in first:  # a subtitle was added or dropped
        return 1
    return difflib.SequenceMatcher(None, first, second).ratio()
