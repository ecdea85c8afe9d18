"""Documents in the order of several fields at once, which the index cannot give."""

import hashlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

from django.core.cache import cache
from redis import RedisError

from apps.index.filing import filing_key, name_key, title_key
from apps.index.languages import language_of
from apps.metadata.record import Record
from apps.repository.changelog import Cursor
from apps.repository.models import Document

REMEMBERED_SECONDS = 600
# Each by its first value. Nothing if there is none.
KEYS: dict[str, Callable[[Record], str]] = {
    "author": lambda record: name_key(record.creators[0].inverted) if record.creators else "",
    "language": language_of,
    "publisher": lambda record: filing_key(record.publisher),
    "subject": lambda record: filing_key(record.subjects[0].value) if record.subjects else "",
    "title": lambda record: title_key(record.title, language_of(record)),
    "type": lambda record: record.type,
    "year": lambda record: f"{record.year + 10**5:06}" if record.year is not None else "",
}


class Ordering(NamedTuple):
    field: str
    is_descending: bool


def sorted_ids(ids: set[int], orderings: Sequence[Ordering]) -> list[int]:
    """Those without a value come last, and equals newest first. Remembered, for the next page."""
    found = sorted(ids, reverse=True)
    if not orderings:
        return found
    key = "sorted:" + hashlib.sha256(repr((found, orderings, Cursor.at_end())).encode()).hexdigest()
    with suppress(RedisError):
        if (known := cache.get(key)) is not None:
            return list(known)
    rows = Document.objects.published().filter(id__any=found).order_by("-pk")
    keyed = [
        (pk, [KEYS[each.field](record) for each in orderings])
        for pk, record in rows.values_list("pk", "current__record").iterator()
        if record
    ]
    for place, ordering in reversed(list(enumerate(orderings))):
        keyed.sort(key=lambda row: row[1][place], reverse=ordering.is_descending)
        keyed.sort(key=lambda row: not row[1][place])
    found = [pk for pk, _keys in keyed]
    with suppress(RedisError):
        cache.set(key, found, REMEMBERED_SECONDS)
    return found
