"""The life of a run: uploaded, started, carried out by the worker, and perhaps undone."""

import dataclasses
import io
import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import IO, cast

from django.db import Error, transaction
from django.db.models import Q
from django.dispatch import Signal
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.bulk import copy_in
from apps.core.errors import Conflict, NotAllowed, Refusal
from apps.core.locks import Family, Lock, session_lock
from apps.metadata.fields import Field
from apps.metadata.reading import UnreadableFile
from apps.metadata.text import clean_line
from apps.registry.actors import STRANGER, SYSTEM, Actor, actor_for
from apps.registry.models import User
from apps.registry.queries import find_authority
from apps.repository import actions as repository
from apps.repository import changelog
from apps.repository.actions.files import keep_bytes
from apps.repository.files import naming, store
from apps.repository.queries.formats import reading_settings
from apps.transfer.actions.importing import Import, Options
from apps.transfer.actions.undoing import undo
from apps.transfer.actions.updating import Updates
from apps.transfer.editing import Sheet
from apps.transfer.models import UNSTARTED_FOR, Effect, Provenance, Run, RunProblem
from apps.transfer.report import Problem, Report, Severity
from apps.transfer.sources import Source, source_in

logger = logging.getLogger(__name__)

MAX_ATTEMPTS = 3
SECONDS_BETWEEN_REPORTS = 0.5

work_wanted = Signal()


def upload(actor: Actor, run: Run, content: IO[bytes], size: int) -> None:
    """Nothing is read into the library until it is started."""
    if not actor.is_librarian:
        raise NotAllowed(_("Only a librarian may import."))
    run.name, run.user_id = naming.safe_filename(run.name), actor.user_id
    repository.check_size(run.name, size)
    run.file = keep_bytes(content)
    run.save()


def start(actor: Actor, run: Run) -> None:
    """With the options that it has now."""
    if run.authority:
        Import(actor, Options(run.authority.name, run.set))  # refuses what the worker would
    options = {
        name: getattr(run, name) for name in ("authority", "set", "update", "encoding", "columns")
    }
    _move(actor, run, [Run.State.UPLOADED], state=Run.State.WAITING, user=actor.user_id, **options)


def start_undoing(actor: Actor, run: Run) -> None:
    ended = [Run.State.DONE, Run.State.STOPPED]
    made = Provenance.objects.filter(run_id=run.pk).values("document")
    touched = Q(document__in=made) | Q(document__in=run.effects.values("document"))
    if later := Effect.objects.filter(touched, run__gt=run.pk).order_by("run").last():
        facts = {"number": later.run_id, "name": later.run}
        raise Conflict(
            _("#%(number)d (%(name)s) has changed its documents since. Undo that first.") % facts
        )
    _move(
        actor, run, ended, state=Run.State.UNDOING, progress=0, attempts=0, undone_by=actor.user_id
    )


def _move(actor: Actor, run: Run, states: list[Run.State], **changes: object) -> None:
    if not Run.objects.managed_by(actor).filter(pk=run.pk, state__in=states).update(**changes):
        run.refresh_from_db()
        raise Conflict(_("That cannot be done now. It is: %s.") % run.get_state_display())
    run.refresh_from_db()
    work_wanted.send(Run)


@transaction.atomic
def discard(actor: Actor, run: Run) -> None:
    if Run.objects.managed_by(actor).filter(pk=run.pk, state=Run.State.UPLOADED).delete()[0]:
        repository.release_files([run.file_id or ""])


@contextmanager
def opened(run: Run) -> Iterator[Source]:
    columns = {heading: Field(name) if name else None for heading, name in run.columns.items()}
    with store.open_file(run.file_id or "") as file:
        buffered = cast(io.BufferedReader, io.BufferedReader(cast(io.RawIOBase, file)))
        yield source_in(run.name, buffered, reading_settings(run.encoding, columns))


@contextmanager
def recorded(importing: Import, name: str) -> Iterator[Run]:
    """Makes an import on the command line one that can be seen and undone."""
    run = Run.objects.create(
        name=clean_line(name)[:500], set=importing.options.set, update=importing.options.update
    )
    importing.run_id = run.pk
    with session_lock((Family.IMPORT, run.pk)):
        Run.objects.filter(pk=run.pk).update(state=Run.State.RUNNING)
        state = Run.State.STOPPED
        try:
            yield run
            state = Run.State.DONE
        finally:
            with suppress(Error):  # the worker then finds that nothing is at work on it
                Run.objects.filter(pk=run.pk).update(
                    authority=find_authority(importing.options.authority)
                )
                _end(run, state, importing.report)


def work() -> None:
    """One at a time, so that imports never take all the worker's places."""
    for run in Run.objects.filter(
        state=Run.State.UPLOADED, begun_at__lt=timezone.now() - UNSTARTED_FOR
    ):
        discard(SYSTEM, run)
    with session_lock(Lock.IMPORTS, wait=False) as taken:
        tried: list[int] = []
        due = Run.objects.filter(state__in=Run.AT_WORK).order_by("pk").values_list("pk", flat=True)
        while taken and (pk := due.exclude(pk__in=tried).first()):
            tried.append(pk)
            work_on(pk)


def work_on(pk: int, *, wait: bool = False) -> None:
    """A run is locked while a process is at it, so one that is not has lost its process."""
    with session_lock((Family.IMPORT, pk), wait=wait) as taken:
        if not (taken and (run := Run.objects.filter(pk=pk, state__in=Run.AT_WORK).first())):
            return
        Run.objects.filter(pk=pk).update(attempts=run.attempts + 1)
        report, is_undoing = Report(), run.state == Run.State.UNDOING
        try:
            if run.attempts >= MAX_ATTEMPTS or not (run.file_id or is_undoing):
                raise Conflict(
                    _("It was interrupted. What was done stays: run it again for the rest.")
                )
            (_undo if is_undoing else _carry_out)(run, report)
        except Error:
            raise  # the database is down, and it will be tried again
        except Exception as error:
            is_foreseen = isinstance(error, Refusal | UnreadableFile)
            if not is_foreseen:
                logger.exception("Run %d failed.", pk)
            cause = str(error) if is_foreseen else _("An unexpected error stopped it: %r") % error
            report.add(Problem(Severity.ERROR, run.name, cause))
            _end(run, Run.State.STOPPED, report)
        else:
            _end(run, Run.State.UNDONE if is_undoing else Run.State.DONE, report)


def _actor(user: User | None) -> Actor:
    return actor_for(user) if user else STRANGER


def _carry_out(run: Run, report: Report) -> None:
    Run.objects.filter(pk=run.pk).update(state=Run.State.RUNNING)
    with opened(run) as source:
        tell = reporter(run, report, lambda: source.progress)
        if run.kind == Run.Kind.EDIT:
            return _edit(run, source, report, tell)
        options = Options(run.authority.name if run.authority else "", run.set, run.update)
        importing = Import(_actor(run.user), options, run.pk)
        importing.report, importing.on_progress = report, tell
        importing.add_source(source)
    # An earlier attempt's documents were found again, and are this run's too.
    earlier = Provenance.objects.filter(run_id=run.pk).count() - report.created
    report.created, report.unchanged = report.created + earlier, max(report.unchanged - earlier, 0)
    return None


def _edit(run: Run, source: Source, report: Report, tell: Callable[[], None]) -> None:
    actor = _actor(run.user)
    sheet = Sheet(actor, source)
    for rows in sheet.batches():
        with changelog.writing(actor):
            edits, updates = sheet.edits(rows), Updates(actor, run.pk)
            sound = [each for each in edits if not each.problem]
            updates.correct(
                [repository.Correction(e.document_id, e.record) for e in sound if e.record]
            )
            updates.change_sets({e.document_id: e.set_ids for e in sound if e.set_ids is not None})
            updates.save()
        report.updated += len(updates.changed)
        report.unchanged += len(sound) - len(updates.changed)
        for each in (each for each in edits if each.problem):
            number, line = each.position.number, each.position.line
            report.add(Problem(Severity.ERROR, run.name, each.problem, number, line, each.handle))
        tell()


def _undo(run: Run, report: Report) -> None:
    def after_batch(progress: float, problems: list[Problem]) -> None:
        Run.objects.filter(pk=run.pk).update(progress=progress)
        _keep_problems(run, problems)

    undo(actor_for(run.undone_by) if run.undone_by else SYSTEM, run, after_batch)


def reporter(run: Run, report: Report, progress: Callable[[], float]) -> Callable[[], None]:
    last = 0.0

    def tell() -> None:
        nonlocal last
        if time.monotonic() - last > SECONDS_BETWEEN_REPORTS:
            last = time.monotonic()
            Run.objects.filter(pk=run.pk).update(progress=progress(), **_counts(report))

    return tell


def _counts(report: Report) -> dict[str, int]:
    return {name: getattr(report, name) for name in Run.COUNTS}


@transaction.atomic
def _end(run: Run, state: Run.State, report: Report) -> None:
    is_counted = run.state != Run.State.UNDOING and (
        state == Run.State.DONE or report.created or report.updated
    )
    counts = _counts(report) if is_counted else {}
    Run.objects.filter(pk=run.pk).update(state=state, progress=1, file=None, **counts)
    _keep_problems(run, report.problems)
    repository.release_files([run.file_id or ""])


def _keep_problems(run: Run, problems: list[Problem]) -> None:
    rows = [dataclasses.asdict(each) for each in problems]
    for row in rows:
        row |= {"run_id": run.pk, "source_id": row.pop("id"), "severity": str(row["severity"])}
        row |= {name: clean_line(row[name]) for name in ("file", "message")}
    copy_in(RunProblem, rows)
