"""Which of the records held from a file each of its present records is, so that handles last."""

from collections.abc import Iterator
from difflib import SequenceMatcher
from typing import NamedTuple

from django.db.models import Q
from msgspec import structs

from apps.harvest.feeds.events import Found
from apps.harvest.models import Item, Source
from apps.metadata.reading import Entry

WITHIN = "#"  # between a file's path and the key of one of its several records
MOST_WAITING = 2000
MOST_COMPARED = 200
LIKE_TITLES = 0.8


class Held(NamedTuple):
    identifier: str
    fingerprint: str
    title: str
    handle: str


def items_of(source: Source, path: str) -> Q:
    whole = source.id_prefix + path
    return Q(identifier=whole) | Q(identifier__startswith=whole + WITHIN)


class Identities:
    """A record under a key that is not known waits for the file's end.

    It may then succeed one that the file no longer has: a correction can change a key.
    """

    def __init__(self, source: Source, path: str) -> None:
        self._path, self._waiting = path, list[Found]()
        held = Item.objects.filter(items_of(source, path), source=source.pk).exclude(fingerprint="")
        rows = held.values_list("identifier", "fingerprint", "document__title", "document__key")
        known = (Held(r[0].removeprefix(source.id_prefix), *r[1:]) for r in rows)
        self._unmet = {each.identifier: each for each in known} if source.size else {}

    def __contains__(self, identifier: str) -> bool:
        return identifier in self._unmet

    def settle(self, found: Found) -> Iterator[Found]:
        is_known = self._unmet.pop(found.envelope.identifier, None)
        may_wait = self._unmet and len(self._waiting) < MOST_WAITING
        if may_wait and not is_known and isinstance(found.item, Entry):
            self._waiting.append(found)
        else:
            yield found

    def rest(self) -> Iterator[Found]:
        by_content = {each.fingerprint: each for each in self._unmet.values()}
        changed = []
        for found in self._waiting:
            assert isinstance(found.item, Entry)
            if same := by_content.pop(found.item.record.fingerprint(), None):
                yield self._succeeding(found, same)
            else:
                changed.append((found, found.item))
        for found, entry in changed:
            former = self._former(entry) if len(self._unmet) <= MOST_COMPARED else None
            yield self._succeeding(found, former) if former else found

    def _former(self, entry: Entry) -> Held | None:
        candidates = list(self._unmet.values())
        if entry.source_id:  # its key has changed only if it was alone in its file
            candidates = [each for each in candidates if each.identifier == self._path]
            if candidates and candidates[0].handle.endswith(f"/{entry.source_id.lower()}"):
                return candidates[0]
        title = entry.record.title
        likeness = {each: SequenceMatcher(None, each.title, title).ratio() for each in candidates}
        best = max(likeness, key=likeness.__getitem__, default=None)
        return best if best and likeness[best] >= LIKE_TITLES else None

    def _succeeding(self, found: Found, former: Held) -> Found:
        del self._unmet[former.identifier]
        return found._replace(
            envelope=structs.replace(found.envelope, identifier=former.identifier)
        )
