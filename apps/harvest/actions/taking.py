"""Bringing the library level with one batch of a source's records."""

import datetime
import hashlib
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import msgspec
from django.db.models import Exists, OuterRef
from django.utils.translation import gettext as _
from msgspec import structs

from apps.core.bulk import copy_in, update_from
from apps.harvest.actions.sets import LocalSets
from apps.harvest.datestamps import read_time, regular
from apps.harvest.feeds.events import Found
from apps.harvest.loops import returning
from apps.harvest.models import Item, Run, Source
from apps.harvest.rules import meets, read_rule
from apps.metadata.formats.envelopes import Hop
from apps.metadata.identifiers import is_web_address
from apps.metadata.reading import BadEntry, Entry, Gone
from apps.metadata.record import Identifier, Record
from apps.metadata.restrictions import UNRESTRICTED
from apps.registry.actors import SYSTEM
from apps.repository import actions as repository
from apps.repository.access import OPEN
from apps.repository.actions.batches import sets_of
from apps.repository.actions.retracting import vacant
from apps.repository.drafts import Draft
from apps.repository.models import Document, Version

MAX_IDENTIFIER_BYTES = 2000  # an index can hold little more
WITHDRAWN_HERE = "It has changed, but was withdrawn here, and stays withdrawn."
ADDED_TO_HERE = "It is gone from the source, but has a version that was added here, and so stays."
_REPOSITORY_PART = re.compile(r"^oai:[^:]+:(?=.)")


@dataclass(slots=True)
class Known:
    """An `Item` as plain values, which are loaded and written far more quickly."""

    id: int | None
    identifier: str
    document_id: int | None = None
    fingerprint: str = ""
    was_retracted: bool = False
    set_specs: list[str] | None = None
    datestamp: str = ""
    namespace: str = ""
    hops: tuple[Hop, ...] | None = None
    harvested_at: datetime.datetime | None = None
    seen_in: int = 0
    problem: str = ""
    has_failed: bool = False


COLUMNS = Known.__match_args__


def known_items(items: Any) -> list[Known]:
    return [Known(*row) for row in items.values_list(*COLUMNS)]


class Taker:
    """It counts in the run. The caller holds the change log's lock."""

    def __init__(self, source: Source, run: Run) -> None:
        self.source, self.run = source, run
        self.new_failures = 0
        self._rule, self._sets = read_rule(source.rule), LocalSets(source)

    def take(self, batch: Sequence[Found], now: datetime.datetime) -> None:
        latest = self._latest(batch)
        rows = known_items(self.source.items.filter(identifier__any=latest))
        known, own = {row.identifier: row for row in rows}, returning(latest)
        arriving: list[tuple[Known, Found, Entry]] = []
        leaving = []
        for identifier, found in latest.items():
            row = known.setdefault(identifier, Known(None, identifier, harvested_at=now))
            is_repeat, row.seen_in = row.seen_in == self.run.pk, self.run.pk
            if is_repeat and _is_older(found.envelope.datestamp, row.datestamp):
                continue
            item = found.item
            if isinstance(item, BadEntry):
                self._fail(row, item, is_repeat)
            elif isinstance(item, Gone) or identifier in own or self._is_unwanted(found, item):
                self._count_absent(row, item, is_repeat)
                row.datestamp = regular(found.envelope.datestamp)
                row.problem, row.has_failed = "", False
                leaving += [row] if row.fingerprint else []
            elif self._renew(row, found, item := _with_links(item), now):
                arriving.append((row, found, item))
            else:
                self.run.unchanged += not is_repeat
        self._store(arriving)
        let_go(leaving)
        save_items(self.source, known.values())

    def _latest(self, batch: Sequence[Found]) -> dict[str, Found]:
        """Each identifier's newest record, since pages may come in any order."""
        latest: dict[str, Found] = {}
        for found in batch:
            identifier, found = _identified(found, self.source.id_prefix)
            earlier = latest.get(identifier)
            if earlier and _is_older(found.envelope.datestamp, earlier.envelope.datestamp):
                continue
            latest[identifier] = found
        return latest

    def _is_unwanted(self, found: Found, entry: Entry) -> bool:
        is_closed = entry.restriction != UNRESTRICTED
        return is_closed or meets(self._rule, entry.record, found.envelope.set_specs)

    def _fail(self, row: Known, item: BadEntry, is_repeat: bool) -> None:
        """An earlier, sound copy stays."""
        self.run.failed += not (is_repeat and row.has_failed)
        self.new_failures += not row.has_failed
        row.problem, row.has_failed = item.reason, True

    def _count_absent(self, row: Known, item: Entry | Gone, is_repeat: bool) -> None:
        if row.fingerprint or (row.id is None and isinstance(item, Gone)):
            self.run.deleted += 1
        elif isinstance(item, Gone):
            self.run.unchanged += not is_repeat
        else:
            self.run.skipped += not is_repeat

    def _renew(self, row: Known, found: Found, entry: Entry, now: datetime.datetime) -> bool:
        """Returns whether its document must be written."""
        sets = {*found.sets, *(row.set_specs or () if found.has_other_sets else ())}
        specs = sorted(sets.intersection(self.source.set_titles) if found.has_other_sets else sets)
        fingerprint, envelope = entry.record.fingerprint(), found.envelope
        row.problem, row.has_failed = " ".join(entry.warnings), False
        if (fingerprint, specs or None) == (row.fingerprint, row.set_specs):
            return False
        row.fingerprint, row.set_specs, row.harvested_at = fingerprint, specs or None, now
        row.datestamp = regular(envelope.datestamp, by_day=self.source.shortens_dates)
        row.namespace, row.hops = envelope.namespace, envelope.hops or None
        return True

    def _store(self, arriving: Sequence[tuple[Known, Found, Entry]]) -> None:
        gone = [row.document_id for row, *_ in arriving if row.was_retracted and row.document_id]
        free = set(vacant(gone).values_list("pk", flat=True)) if gone else set()
        fresh, restored, held = [], {}, {}
        for row, found, entry in arriving:
            name = found.name or _REPOSITORY_PART.sub("", found.envelope.identifier)
            draft = Draft(entry.record, (), OPEN, self._sets.ids(row.set_specs or ()), name)
            new, row.was_retracted = repository.NewDocument(draft, entry.source), False
            if row.document_id is None:
                fresh.append((row, new))
            elif row.document_id in free:
                restored[row.document_id] = new
            else:
                held[row.document_id] = (row, new)
        authority = self.source.authority
        if fresh:
            made = repository.publish_all(SYSTEM, authority, [new for _, new in fresh])
            for (row, _new), document in zip(fresh, made, strict=True):
                row.document_id = document.id
        if restored:
            repository.republish_all(SYSTEM, authority, restored)
        self.run.created += len(fresh) + len(restored)
        if held:
            self._correct(held)

    def _correct(self, held: dict[int, tuple[Known, repository.NewDocument]]) -> None:
        """The sets that a librarian has put a document in stay."""
        shown = _published(held)
        for pk in held.keys() - shown:
            held[pk][0].problem = WITHDRAWN_HERE
        news = {pk: held[pk][1] for pk in shown}
        corrections = [
            repository.Correction(pk, n.draft.record, n.source) for pk, n in news.items()
        ]
        own, before = self._sets.all_ids(), sets_of(shown)
        wanted = {pk: (before[pk] - own).union(new.draft.set_ids) for pk, new in news.items()}
        changed = {
            *repository.correct_all(SYSTEM, corrections),
            *repository.change_sets_of(SYSTEM, wanted),
        }
        self.run.updated += len(changed)
        self.run.unchanged += len(held) - len(changed)


def let_go(rows: Sequence[Known]) -> None:
    """Their documents are erased, but not one that has been withdrawn or added to here."""
    by_document = {row.document_id: row for row in rows if row.document_id}
    if not by_document:
        return
    shown = _published(by_document)
    later = Version.objects.filter(document=OuterRef("pk"), number__gt=1)
    plain = Document.objects.filter(id__any=shown).exclude(Exists(later))
    retracted = repository.retract_all(
        SYSTEM,
        list(plain.values_list("pk", flat=True)),
        _("It is no longer harvested from its source."),
    )
    for pk, row in by_document.items():
        row.fingerprint, row.was_retracted, row.has_failed = "", pk in retracted, False
        row.problem = ADDED_TO_HERE if pk in shown - retracted else ""


def save_items(source: Source, rows: Iterable[Known]) -> None:
    by_novelty: dict[bool, list[dict[str, Any]]] = defaultdict(list)
    for row in rows:
        by_novelty[row.id is None].append({name: getattr(row, name) for name in COLUMNS})
    for values in by_novelty[True]:
        del values["id"]
        values["source_id"] = source.pk
        for name in ("set_specs", "hops"):
            values[name] = values[name] and msgspec.json.encode(values[name]).decode()
    copy_in(Item, by_novelty[True])
    update_from(Item, by_novelty[False])


def _published(ids: Collection[int]) -> set[int]:
    return set(Document.objects.published().filter(id__any=ids).values_list("pk", flat=True))


def _identified(found: Found, prefix: str) -> tuple[str, Found]:
    """One that has no usable identifier fails, under a name that is good only for saying so."""
    identifier, item = found.envelope.identifier, found.item
    if identifier and len((prefix + identifier).encode()) <= MAX_IDENTIFIER_BYTES:
        return prefix + identifier, found
    reason = "Its identifier is too long." if identifier else "Its header has no identifier."
    reason = item.reason if isinstance(item, BadEntry) else reason
    facts = ascii((identifier, item.record.title if isinstance(item, Entry) else reason))
    label = f"{identifier[:60]}(record {item.position.number} of a page"
    label += f", {hashlib.sha256(facts.encode()).hexdigest()[:8]})"
    return label, found._replace(item=BadEntry(item.position, reason))


def _is_older(datestamp: str, other: str) -> bool:
    first, second = read_time(regular(datestamp)), read_time(regular(other))
    return bool(first and second and first < second)


def _with_links(entry: Entry) -> Entry:
    """No file is fetched or read. The open ones that a record names become its links."""
    if not entry.attachments:
        return entry
    links = [
        Identifier("url", each.url)
        for each in entry.attachments
        if is_web_address(each.url) and each.restriction == UNRESTRICTED
    ]
    identifiers = tuple(dict.fromkeys((*entry.record.identifiers, *links)))
    record: Record = structs.replace(entry.record, identifiers=identifiers)
    return Entry(entry.position, entry.source_id, record, entry.source, entry.warnings)
