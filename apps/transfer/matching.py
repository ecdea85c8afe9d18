"""Whether an incoming record is one that the library already has.

Sources reuse ids: two people's files both hold an `ITEM-1`, and one author has two `smith2020`.
So an id only proposes candidates, and the records decide.
"""

import difflib
import hashlib
import re

from apps.metadata.reading import Entry
from apps.metadata.record import Record

MAX_KEY_LENGTH = 500
CITED = "\t"  # begins a key that is no id; no id has this character
SIMILAR_TITLES = 0.8
MAX_COMPARED = 300


def key_of(entry: Entry, fingerprint: str) -> str:
    """The source's id, else its DOI, else the facts of a citation, if it has enough of them."""
    record = entry.record
    if key := entry.source_id or record.doi.lower():
        return key[:MAX_KEY_LENGTH]
    if not (record.creators or record.year):
        return fingerprint
    author = record.creators[0].inverted if record.creators else ""
    facts = (_words(record.title), author, record.year, record.volume, record.issue, record.pages)
    return CITED + hashlib.sha256(repr(facts).encode()).hexdigest()[:32]


def is_same_work(held: Record, incoming: Record, key: str, *, updating: bool) -> bool:
    """With `updating` the librarian expects changes, so even the title may be wholly new."""
    first, second = _words(held.title), _words(incoming.title)
    if held.doi and held.doi.lower() == incoming.doi.lower():
        # Chapters often bear their book's.
        is_elsewhere = bool(held.pages and incoming.pages) and held.pages != incoming.pages
        return is_like(held, incoming) or (_share_an_author(held, incoming) and not is_elsewhere)
    parts = ((held.year, incoming.year), (held.volume, incoming.volume))
    if all(a and b and a != b for a, b in parts):
        return False
    before, after = _facts(held), _facts(incoming)
    shared = [a == b for a, b in zip(before, after, strict=True) if a and b]
    agreeing, differing = shared.count(True), shared.count(False)
    if not _share_an_author(held, incoming) and agreeing < differing + 2:
        return False
    if first == second:
        return updating or agreeing >= differing
    if not updating:
        return False
    # A new title needs evidence: nothing else changed, or most of the rest agrees.
    if _is_citation_key(key, held):  # then the author and the year agree as a matter of course
        agreeing = sum(bool(a) and a == b for a, b in zip(before[2:], after[2:], strict=True))
        return agreeing > differing or is_like(held, incoming)
    return before == after or agreeing > differing or is_like(held, incoming)


def is_like(held: Record, incoming: Record) -> bool:
    return _likeness(_words(held.title), _words(incoming.title)) >= SIMILAR_TITLES


def _is_citation_key(key: str, record: Record) -> bool:
    family = _words(record.creators[0].family).replace(" ", "") if record.creators else ""
    return len(family) > 1 and family in key.casefold() and f"{record.year}"[-2:] in key


def _share_an_author(held: Record, incoming: Record) -> bool:
    """Allowing for a corrected spelling. True if either names nobody."""
    first, second = (
        [_words(n.family or str(n)) for n in each.creators[:10]] for each in (held, incoming)
    )
    return not (first and second) or any(
        _likeness(a, b) >= SIMILAR_TITLES for a in first for b in second
    )


def _facts(record: Record) -> tuple[object, ...]:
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
    if f"{first} ".startswith(f"{second} ") or f"{second} ".startswith(
        f"{first} "
    ):  # a subtitle was added or dropped
        return 1
    return difflib.SequenceMatcher(None, first, second).ratio()
