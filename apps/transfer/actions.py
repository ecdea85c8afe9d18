"""Importing. Each batch is one transaction, so an interrupted import can simply be run again."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from django.db import transaction

from apps.core.bulk import copy_in
from apps.metadata.reading import BadEntry, Entry, UnreadableFile
from apps.registry.actions import ensure_authority
from apps.registry.actors import Actor
from apps.registry.models import Authority
from apps.repository import actions as repository
from apps.repository import changelog
from apps.repository.access import OPEN
from apps.repository.drafts import Draft
from apps.repository.handles import is_legal_name
from apps.repository.models import Membership
from apps.repository.rules import check_sets
from apps.transfer.matching import is_same_work, key_of
from apps.transfer.models import Provenance
from apps.transfer.report import Problem, Report, Severity

# The change log is locked for one batch at a time, so a deposit can be approved in between.
BATCH_RECORDS = 2000
BATCH_BYTES = 16 * 1024 * 1024


@dataclass(frozen=True)
class Options:
    authority: str
    set: str = ""
    update: bool = False
    dry_run: bool = False


@dataclass(frozen=True, slots=True)
class Incoming:
    entry: Entry
    key: str
    fingerprint: str


class Import:
    """One run, over any number of files."""

    def __init__(self, actor: Actor, options: Options) -> None:
        self.actor, self.options = actor, options
        self.report = Report()
        self._file = ""
        # Documents that a record of this run stands for. No other record may overwrite them.
        self._claimed: set[int] = set()
        # What a dry run would have created, since the database forgets it after each batch.
        self._rehearsed: set[tuple[str, str]] = set()
        with transaction.atomic():
            self._target()  # refuses a wrong name before any file is read
            transaction.set_rollback(True)

    def add_file(self, name: str, entries: Iterable[Entry | BadEntry]) -> None:
        self._file, first_problem = name, len(self.report.problems)
        for batch in self._batches(entries):
            with changelog.writing(self.actor):
                self._take(batch)
                if self.options.dry_run:
                    transaction.set_rollback(True)
        problems = self.report.problems[first_problem:]
        problems.sort(key=lambda problem: problem.position or float("inf"))
        self.report.problems[first_problem:] = problems

    def _batches(self, entries: Iterable[Entry | BadEntry]) -> Iterator[list[Incoming]]:
        batch, size = [], 0
        try:
            for entry in entries:
                if isinstance(entry, BadEntry):
                    self._note(entry, entry.reason, Severity.ERROR)
                    continue
                for warning in entry.warnings:
                    self._note(entry, warning)
                fingerprint = entry.record.fingerprint()
                batch.append(Incoming(entry, key_of(entry, fingerprint), fingerprint))
                size += len(entry.source.content)
                if len(batch) >= BATCH_RECORDS or size >= BATCH_BYTES:
                    yield batch
                    batch, size = [], 0
        except UnreadableFile as error:
            self.report.add(Problem(Severity.ERROR, self._file, str(error)))
        if batch:
            yield batch

    def _target(self) -> tuple[Authority, tuple[int, ...]]:
        authority = ensure_authority(self.actor, self.options.authority)
        self.actor.must_manage(authority.pk)
        if not self.options.set:
            return authority, ()
        set_ids = (repository.ensure_set(self.actor, self.options.set).pk,)
        check_sets(authority, set_ids)
        return authority, set_ids

    def _take(self, batch: list[Incoming]) -> None:
        authority, set_ids = self._target()
        held = defaultdict(list)
        keys = {each.key for each in batch}
        for row in Provenance.objects.filter(authority_id=authority.pk, key__any=keys).order_by(
            "pk"
        ):
            held[row.key].append(row)
        members = Membership.objects.filter(
            set__in=set_ids, document__in=[row.pk for rows in held.values() for row in rows]
        )
        in_set = set(members.values_list("document_id", flat=True))
        # Identical records first, so that a changed one cannot take their documents.
        rest: list[Incoming] = []
        for each in batch:
            known = next((k for k in held[each.key] if k.fingerprint == each.fingerprint), None)
            if known is None:
                rest.append(each)
            elif known.pk in in_set or not set_ids:
                self._claimed.add(known.pk)
                self.report.unchanged += 1
            else:
                self._revise(known, each, set_ids)
        new: dict[tuple[str, str], Incoming] = {}
        for each in rest:
            identity = (each.key, each.fingerprint)
            if identity in new or identity in self._rehearsed:
                self.report.unchanged += 1
            elif known := self._same_work(each, held[each.key]):
                self._revise(known, each, set_ids)
            else:
                new[identity] = each
        self._create(authority, list(new.values()), set_ids)

    def _same_work(self, incoming: Incoming, candidates: list[Provenance]) -> Provenance | None:
        for known in candidates:
            if known.fingerprint == incoming.fingerprint:  # updated earlier in this batch
                return known
            if known.pk not in self._claimed:
                document = known.document
                record = (document.current or document.versions.latest("number")).record
                if is_same_work(record, incoming.entry.record, updating=self.options.update):
                    return known
        return None

    def _revise(self, known: Provenance, incoming: Incoming, set_ids: tuple[int, ...]) -> None:
        document, entry = known.document, incoming.entry
        self._claimed.add(known.pk)
        differs = known.fingerprint != incoming.fingerprint
        revision = document.revision
        if document.current is None:
            self._note(entry, f"It was withdrawn as {document.handle}, and stays withdrawn.")
        elif not self.options.update:
            how = "differs from" if differs else "is outside the set, as"
            self._note(entry, f"It {how} {document.handle}. Use --update to change that.")
        else:
            if differs:
                repository.correct(self.actor, document, entry.record, source=entry.source)
            now_in = document.memberships.values_list("set_id", flat=True)
            repository.change_sets(self.actor, document, {*now_in, *set_ids})
            known.fingerprint = incoming.fingerprint
            known.save(update_fields=["fingerprint"])
        if document.revision == revision:
            self.report.unchanged += 1
        else:
            self.report.updated += 1

    def _create(self, authority: Authority, new: list[Incoming], set_ids: tuple[int, ...]) -> None:
        self.report.created += len(new)
        if self.options.dry_run:
            self._rehearsed.update((each.key, each.fingerprint) for each in new)
            return
        drafts = [
            repository.NewDocument(
                Draft(each.entry.record, access=OPEN, set_ids=set_ids, name=each.entry.source_id),
                each.entry.source,
            )
            for each in new
        ]
        documents = repository.publish_all(self.actor, authority, drafts)
        provenances = []
        for each, document in zip(new, documents, strict=True):
            self._claimed.add(document.id)
            provenances.append(
                {
                    "document_id": document.id,
                    "authority_id": authority.pk,
                    "key": each.key,
                    "fingerprint": each.fingerprint,
                }
            )
            wish = each.entry.source_id
            if is_legal_name(wish) and not document.handle.endswith(f"/{wish}"):
                self._note(each.entry, f"Another work has its id, so it is {document.handle}.")
        copy_in(Provenance, provenances)

    def _note(
        self, entry: Entry | BadEntry, message: str, severity: Severity = Severity.WARNING
    ) -> None:
        number, line = entry.position.number, entry.position.line
        self.report.add(Problem(severity, self._file, message, number, line, entry.source_id))
