"""Importing. Each batch is one transaction, so an interrupted import can simply be run again."""

import collections
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from django.db import transaction

from apps.core.errors import Invalid
from apps.metadata.reading import BadEntry, Entry, Gone, Item, Remark, UnreadableFile
from apps.registry.actions import ensure_authority
from apps.registry.actors import Actor
from apps.registry.models import Authority
from apps.repository import actions as repository
from apps.repository import changelog
from apps.repository.rules import check_sets
from apps.transfer.actions.batch import Batch, Incoming, Memory, Target
from apps.transfer.attaching import Attacher, access_under
from apps.transfer.matching import key_of
from apps.transfer.report import Problem, Report, Severity
from apps.transfer.sources import Shelf, Source

# The change log is locked for one batch at a time, so a deposit can be approved in between.
BATCH_RECORDS = 2000
BATCH_BYTES = 16 * 1024 * 1024
RECORDS_PER_FILE = 20  # a file takes as long to publish as so many records
RECORDS_PER_REPORT = 200
MOST_FIELDS_NAMED = 300


@dataclass(frozen=True)
class Options:
    authority: str
    set: str = ""
    update: bool = False
    dry_run: bool = False


class Import:
    """One run, over any number of files."""

    def __init__(self, actor: Actor, options: Options, run_id: int | None = None) -> None:
        """Only with the id of a `Run` can it be undone."""
        self.actor, self.options, self.run_id = actor, options, run_id
        self.report, self.seen = Report(), 0
        self.on_progress: Callable[[], None] = lambda: None
        self._memory = Memory()
        self._waiting: list[Incoming | tuple[str, Gone]] = []
        self._weight = self._size = 0
        self._unused: collections.Counter[str] = collections.Counter()
        with transaction.atomic():
            authority, _ = self._target()  # refuses a wrong name before any file is read
            transaction.set_rollback(True)
        self._attacher = Attacher(actor, authority, stores=not options.dry_run)

    def add_source(self, source: Source) -> None:
        first_problem, failures = len(self.report.problems), self.report.failed
        seen = self.seen
        for part in source.parts():
            self._read(part.name, part.opened.items, part.shelf)
        if (seen, failures) == (self.seen, self.report.failed):
            self.report.add(Problem(Severity.ERROR, source.name, "It holds no records."))
        self._finish(source.name, first_problem)

    def add_file(self, name: str, items: Iterable[Item]) -> None:
        """Of records that name no files."""
        first_problem = len(self.report.problems)
        self._read(name, items, Shelf())
        self._finish(name, first_problem)

    def _finish(self, name: str, first_problem: int) -> None:
        self._flush()
        if self._unused:
            self.report.add(Problem(Severity.WARNING, name, unused_fields(self._unused)))
            self._unused.clear()
        problems = self.report.problems[first_problem:]
        order = {file: n for n, file in enumerate(dict.fromkeys(each.file for each in problems))}
        problems.sort(
            key=lambda each: (
                each.file == name and not each.position,
                order[each.file],
                each.position or 0,
            )
        )
        self.report.problems[first_problem:] = problems

    def _read(self, name: str, items: Iterable[Item], shelf: Shelf) -> None:
        try:
            for item in items:
                if isinstance(item, Remark):
                    self.report.add(Problem(Severity.WARNING, name, item.message))
                    continue
                self.seen += 1
                if isinstance(item, BadEntry):
                    self.report.note(name, item, item.reason, Severity.ERROR)
                else:
                    self._waiting.append(
                        (name, item)
                        if isinstance(item, Gone)
                        else self._incoming(name, item, shelf)
                    )
                if len(self._waiting) + self._weight >= BATCH_RECORDS or self._size >= BATCH_BYTES:
                    self._flush()
                if self.seen % RECORDS_PER_REPORT == 0 or self._weight:
                    self.on_progress()
        except UnreadableFile as error:
            self.report.add(Problem(Severity.ERROR, name, str(error)))

    def _incoming(self, name: str, entry: Entry, shelf: Shelf) -> Incoming:
        warnings = list(entry.warnings)
        views = self._attacher.views(entry, shelf, warnings) if entry.attachments else ()
        for warning in warnings:
            self.report.note(name, entry, warning)
        if entry.record.extras:
            self._unused.update({extra.name for extra in entry.record.extras})
        self._weight += RECORDS_PER_FILE * len(views)
        self._size += len(entry.source.content)
        fingerprint = entry.record.fingerprint()
        return Incoming(
            name,
            entry,
            key_of(entry, fingerprint),
            fingerprint,
            views,
            access_under(entry.restriction),
        )

    def _flush(self) -> None:
        waiting, self._waiting, self._weight, self._size = self._waiting, [], 0, 0
        if not waiting:
            return
        with changelog.writing(self.actor):
            target = Target(*self._target(), self.options.update, self.options.dry_run, self.run_id)
            Batch(self.actor, target, self._memory, self.report).take(waiting)
            if self.options.dry_run:
                transaction.set_rollback(True)
        self.on_progress()

    def _target(self) -> tuple[Authority, tuple[int, ...]]:
        authority = ensure_authority(self.actor, self.options.authority)
        self.actor.must_manage(authority.pk)
        if authority.is_harvested:
            raise Invalid(f"The authority '{authority.name}' holds a harvested source's records.")
        if not self.options.set:
            return authority, ()
        set_ids = (repository.ensure_set(self.actor, self.options.set).pk,)
        check_sets(authority, set_ids)
        return authority, set_ids


def unused_fields(counts: "collections.Counter[str]") -> str:
    names = sorted(counts, key=str.casefold)
    listed = [f"{name.partition(':')[2]} ({counts[name]:,})" for name in names[:MOST_FIELDS_NAMED]]
    more = f", and {len(names) - len(listed):,} more" if len(names) > len(listed) else ""
    return f"These fields were not used, only kept with their records: {', '.join(listed)}{more}."
