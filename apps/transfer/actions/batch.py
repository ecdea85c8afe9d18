"""Deciding, for one batch of an import, which records are new and which the library has."""

import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from apps.core.bulk import copy_in
from apps.metadata.reading import Entry, Gone
from apps.metadata.record import Record
from apps.metadata.restrictions import UNRESTRICTED
from apps.registry.actors import Actor
from apps.registry.models import Authority
from apps.repository import actions as repository
from apps.repository.access import OPEN, Access
from apps.repository.actions.batches import sets_of
from apps.repository.actions.retracting import vacant
from apps.repository.drafts import Draft, DraftView
from apps.repository.handles import is_legal_name
from apps.repository.models import Document, Version
from apps.transfer.actions.updating import Updates
from apps.transfer.attaching import THE_RECORD, access_under, term_of, terms_of
from apps.transfer.matching import CITED, MAX_KEY_LENGTH, is_like, is_same_work
from apps.transfer.models import Provenance
from apps.transfer.report import Report

HOW_TO_UPDATE = "To change that, use --update, or tick “Update” at the desk."
REPEATED = "It is the same as an earlier record, and was taken only once."


@dataclass(frozen=True)
class Target:
    authority: Authority
    set_ids: tuple[int, ...]
    update: bool
    dry_run: bool
    run_id: int | None


@dataclass(frozen=True, slots=True)
class Incoming:
    file: str
    entry: Entry
    key: str
    fingerprint: str
    views: tuple[DraftView, ...]
    access: Access

    @property
    def terms(self) -> dict[str, str]:
        return terms_of(self.views, self.access) if self.views or self.access != OPEN else {}

    def terms_for(self, known: Provenance) -> dict[str, str]:
        """A restriction holds also for earlier files that did not come this time."""
        if self.entry.restriction_of_files == UNRESTRICTED:
            return self.terms
        said = term_of(access_under(self.entry.restriction_of_files))
        return {
            content: said for content in known.terms or () if content != THE_RECORD
        } | self.terms

    def is_what_made(self, known: Provenance) -> bool:
        """Files that it no longer names are no difference: they may only be missing this time."""
        if known.fingerprint != self.fingerprint:
            return False
        held, terms = known.terms or {}, self.terms_for(known)
        return terms.items() <= held.items() and (THE_RECORD in held) == (THE_RECORD in terms)


@dataclass
class Memory:
    """What one batch must know of those before it."""

    # Documents that a record of this run stands for. No other record may overwrite them.
    claimed: set[int] = field(default_factory=set)
    # What a dry run would have created, since the database forgets it after each batch.
    rehearsed: set[tuple[str, ...]] = field(default_factory=set)


@dataclass(frozen=True)
class _Held:
    handle: str
    record: Record
    is_withdrawn: bool


class Batch:
    """The caller holds the change log's lock."""

    def __init__(self, actor: Actor, target: Target, memory: Memory, report: Report) -> None:
        self.actor, self.target, self.memory, self.report = actor, target, memory, report
        self._known: dict[str, list[Provenance]] = defaultdict(list)
        self._vacancies: dict[str, list[int]] = defaultdict(list)
        self._held: dict[int, _Held] = {}
        self._updates = Updates(actor, target.run_id, stores=not target.dry_run)

    def take(self, waiting: Sequence[Incoming | tuple[str, Gone]]) -> None:
        batch = [each for each in waiting if isinstance(each, Incoming)]
        gone = [each for each in waiting if not isinstance(each, Incoming)]
        self._load({each.key for each in batch} | {g.source_id[:MAX_KEY_LENGTH] for _, g in gone})
        # Identical records first, so that a changed one cannot take their documents.
        matched, rest = self._identical(batch)
        self._load_documents(
            [*(k for e in rest for k in self._known[e.key]), *(k for k, _ in matched)]
        )
        new: dict[tuple[str, ...], Incoming] = {}
        for each in rest:
            identity = (each.key, each.fingerprint, *each.terms)
            if identity in new or identity in self.memory.rehearsed:
                self._repeated(each)
            elif known := self._same_work(each):
                self.memory.claimed.add(known.pk)
                self.memory.rehearsed.add(identity)
                matched.append((known, each))
            else:
                new[identity] = each
        self._revise(matched)
        self.report.created += len(new)
        if self.target.dry_run:
            self.memory.rehearsed.update(new)
        else:
            self._create(list(new.values()))
        for file, each_gone in gone:
            self._withdraw(file, each_gone)
        self._updates.save()

    def _load(self, keys: set[str]) -> None:
        authority = self.target.authority
        rows = list(
            Provenance.objects.filter(authority_id=authority.pk, key__any=keys).order_by("pk")
        )
        undone = [row.pk for row in rows if not row.fingerprint]
        free = set(vacant(undone).values_list("pk", flat=True)) if undone else set()
        for row in rows:
            if row.pk in free:
                self._vacancies[row.key].append(row.pk)
            elif row.fingerprint:
                self._known[row.key].append(row)
        # An export names each record by its handle, and may come back.
        named = {f"{authority.name}/{key}".lower(): key for key in keys - self._known.keys()}
        own = Document.objects.published().filter(key__any=named).values_list("pk", "key")
        for pk, handle in own:
            self._known[named[handle]].append(Provenance(document_id=pk, key=named[handle]))

    def _load_documents(self, rows: Sequence[Provenance]) -> None:
        versions = Version.objects.filter(document__id__any={row.pk for row in rows})
        columns = ("document", "document__handle", "record", "pk", "document__current")
        for pk, handle, record, version, current in (
            versions.order_by("number").values_list(*columns) if rows else ()
        ):
            if current in (None, version):
                self._held[pk] = _Held(handle, record, current is None)

    def _identical(
        self, batch: Sequence[Incoming]
    ) -> tuple[list[tuple[Provenance, Incoming]], list[Incoming]]:
        wanted = set(self.target.set_ids)
        sets = (
            sets_of([k.pk for rows in self._known.values() for k in rows])
            if wanted and self._known
            else {}
        )
        outside, rest = [], []
        for each in batch:
            known = next(filter(each.is_what_made, self._known.get(each.key, ())), None)
            if known is None:
                rest.append(each)
            elif known.pk in self.memory.claimed:
                self._repeated(each)
            else:
                self.memory.claimed.add(known.pk)
                if wanted <= sets.get(known.pk, set()):
                    self.report.unchanged += 1
                else:
                    outside.append((known, each))
        return outside, rest

    def _repeated(self, incoming: Incoming) -> None:
        self.report.unchanged += 1
        self.report.note(incoming.file, incoming.entry, REPEATED)

    def _same_work(self, incoming: Incoming) -> Provenance | None:
        free = [each for each in self._known[incoming.key] if each.pk not in self.memory.claimed]
        same = (each for each in free if each.fingerprint == incoming.fingerprint)
        if found := next(same, None):  # only its files differ
            return found
        # Without an id, two like records may well be two works, such as a pair of photographs.
        if incoming.key.startswith(CITED) and not (self.target.update and len(free) == 1):
            return None
        for known in free:
            updating = self.target.update and not _is_by_handle(known)
            held = self._held[known.pk]
            if is_same_work(held.record, incoming.entry.record, known.key, updating=updating):
                return known
        return None

    def _revise(self, matched: Sequence[tuple[Provenance, Incoming]]) -> None:
        due = []
        for known, incoming in matched:
            held, differs = self._held[known.pk], not incoming.is_what_made(known)
            if self.target.update and not held.is_withdrawn:
                due.append((known, incoming))
                is_new = known.fingerprint != incoming.fingerprint
                if is_new and not is_like(held.record, incoming.entry.record):
                    message = f"It replaced the title of {held.handle}: {held.record.title[:200]}"
                    self.report.note(incoming.file, incoming.entry, message)
                continue
            self.report.unchanged += 1
            how = "differs from" if differs else "is outside the set, as"
            if held.is_withdrawn:
                message = f"It was withdrawn as {held.handle}, and stays withdrawn."
            elif _is_by_handle(known) and held.record == incoming.entry.record:
                continue
            else:
                message = f"It {how} {held.handle}. {HOW_TO_UPDATE}"
            self.report.note(incoming.file, incoming.entry, message)
        before = self._updates.changed
        for known, each in due:
            self._updates.renew_files(known, each.entry, each.views, each.access)
            held_terms, own = known.terms or {}, each.terms
            absent = [
                c for c, t in each.terms_for(known).items() if c not in own and held_terms[c] != t
            ]
            self._updates.close_files(
                known.pk, absent, access_under(each.entry.restriction_of_files)
            )
        self._updates.correct(
            [
                repository.Correction(k.pk, e.entry.record, e.entry.source)
                for k, e in due
                if k.fingerprint != e.fingerprint
            ]
        )
        if due and self.target.set_ids:
            now_in = sets_of([known.pk for known, _ in due])
            self._updates.change_sets({pk: {*now_in[pk], *self.target.set_ids} for pk in now_in})
        changed = len(self._updates.changed - before)
        self._updates.note_sources(
            [(known, each.fingerprint, each.terms_for(known)) for known, each in due]
        )
        self.report.updated += changed
        self.report.unchanged += len(due) - changed

    def _create(self, new: Sequence[Incoming]) -> None:
        target, fresh, returning = self.target, [], {}
        for each in new:
            if places := self._vacancies.get(each.key):
                returning[places.pop(0)] = each
            else:
                fresh.append(each)
        if returning:
            drafts = {pk: self._new_document(each) for pk, each in returning.items()}
            repository.republish_all(self.actor, target.authority, drafts)
            Provenance.objects.filter(document__id__any=returning).delete()
        made = dict(returning)
        documents = (
            repository.publish_all(
                self.actor, target.authority, list(map(self._new_document, fresh))
            )
            if fresh
            else []
        )
        for each, document in zip(fresh, documents, strict=True):
            made[document.id], wish = each, each.entry.source_id
            if not document.handle.endswith(f"/{wish}") and is_legal_name(wish):
                self.report.note(
                    each.file, each.entry, f"Another work has its id, so it is {document.handle}."
                )
        self.memory.claimed.update(made)
        common = {"authority_id": target.authority.pk, "run_id": target.run_id}
        rows = [
            {
                "document_id": pk,
                "key": e.key,
                "fingerprint": e.fingerprint,
                "terms": json.dumps(terms) if (terms := e.terms) else None,
                **common,
            }
            for pk, e in made.items()
        ]
        copy_in(Provenance, rows)

    def _new_document(self, each: Incoming) -> repository.NewDocument:
        entry = each.entry
        draft = Draft(entry.record, each.views, each.access, self.target.set_ids, entry.source_id)
        return repository.NewDocument(draft, entry.source)

    def _withdraw(self, file: str, gone: Gone) -> None:
        known = [k.pk for k in self._known[gone.source_id[:MAX_KEY_LENGTH]] if not _is_by_handle(k)]
        documents = list(Document.objects.published().filter(pk__in=known)) if known else []
        if len(documents) == 1 and self.target.update:
            self._updates.withdraw(documents[0])
            self.report.deleted += 1
        else:
            rest = (
                f"It is {documents[0].handle} here. {HOW_TO_UPDATE}"
                if documents
                else "There is nothing to take."
            )
            self.report.note(file, gone, f"Its source has deleted it. {rest}")


def _is_by_handle(known: Provenance) -> bool:
    return not known.fingerprint
