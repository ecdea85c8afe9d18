"""Derived files. They are made after publication, so no converter can hold up a deposit."""

import datetime
import logging
from collections.abc import Iterable

from django.db import transaction
from django.db.models import F, QuerySet
from django.dispatch import Signal
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.errors import NotAllowed
from apps.core.locks import Lock, session_lock
from apps.registry.actors import Actor
from apps.repository.actions.files import keep_bytes, keep_text
from apps.repository.conversion.converters import Converter, converters
from apps.repository.conversion.limits import ToolFailed
from apps.repository.files.text import read_text
from apps.repository.models import Conversion, Item, StoredFile, View

logger = logging.getLogger(__name__)

# Between attempts. After the last, it stays failed until a librarian asks again.
WAITS = (datetime.timedelta(minutes=1), datetime.timedelta(minutes=15))

conversion_wanted = Signal()
# Sent with the `version_ids` that were planned for, and the ids of the views that `may_be_copied`.
conversions_planned = Signal()


def plan_conversions(version_ids: Iterable[int]) -> None:
    """For the files of these versions, wherever no view above them forbids it."""
    version_ids = list(version_ids)
    views = View.objects.filter(version_id__in=version_ids).order_by("pk")
    allowed: set[int | None] = {None}
    for pk, parent_id, transcoding in views.values_list("pk", "parent_id", "transcoding"):
        if transcoding and parent_id in allowed:
            allowed.add(pk)
    items = Item.objects.filter(manifestation__view__in=allowed - {None})
    facts = ("file_id", "manifestation__content_type", "manifestation__multiple")
    for sha256, content_type, is_one_of_many in items.values_list(*facts):
        wanted = _converters_for(content_type)
        _plan(sha256, sha256, [each for each in wanted if each.searchable or not is_one_of_many])
    conversions_planned.send(Conversion, version_ids=version_ids, may_be_copied=allowed)


def _converters_for(content_type: str) -> list[Converter]:
    return [c for c in converters().values() if content_type in c.takes and not c.if_empty]


def _plan(source: str, input_sha256: str, wanted: list[Converter]) -> None:
    rows = [
        Conversion(
            source_id=source,
            input_sha256=input_sha256,
            converter=each.name,
            content_type=each.makes,
            multiple=each.multiple,
        )
        for each in wanted
    ]
    if Conversion.objects.bulk_create(rows, ignore_conflicts=True):
        conversion_wanted.send(Conversion)


def retry_conversions(actor: Actor, conversions: QuerySet[Conversion]) -> None:
    if not actor.is_librarian:
        raise NotAllowed(_("Only a librarian may do that."))
    unfinished = conversions.exclude(state=Conversion.State.DONE)
    unfinished.update(state=Conversion.State.WAITING, attempts=0, due_at=timezone.now())
    conversion_wanted.send(Conversion)


def convert_due() -> None:
    """One process at a time, and one file at a time."""
    installed = [name for name, each in converters().items() if not each.missing_program]
    without = Conversion.objects.filter(state=Conversion.State.NO_PROGRAM, converter__in=installed)
    without.update(state=Conversion.State.WAITING, problem="")
    waiting = Conversion.objects.filter(state=Conversion.State.WAITING, converter__in=converters())
    while waiting.filter(due_at__lte=timezone.now()).exists():
        with session_lock(Lock.CONVERSION, wait=False) as taken:
            if not taken:
                return
            if job := waiting.filter(due_at__lte=timezone.now()).order_by("due_at", "pk").first():
                _attempt(job, converters()[job.converter])


def _attempt(job: Conversion, converter: Converter) -> None:
    this = Conversion.objects.filter(pk=job.pk)
    if program := converter.missing_program:
        this.update(state=Conversion.State.NO_PROGRAM, problem=f"Install {program}.")
        return
    # Recorded as failed beforehand, so that a file which kills the worker is not tried for ever.
    is_last = job.attempts >= len(WAITS)
    this.update(
        attempts=F("attempts") + 1,
        problem="It is being converted, or the worker stopped while it was.",
        state=Conversion.State.FAILED if is_last else Conversion.State.WAITING,
        due_at=timezone.now() + WAITS[min(job.attempts, len(WAITS) - 1)],
    )
    try:
        with converter.results(job.input_sha256) as paths:
            results = []
            for path in paths:
                with path.open("rb") as file:
                    results.append(keep_bytes(file))
        _finish(job, converter, results)
    except (ToolFailed, OSError) as error:
        logger.warning("The converter %s failed on %s: %s", converter.name, job.source_id, error)
        this.update(problem=str(error))


def _finish(job: Conversion, converter: Converter, results: list[StoredFile]) -> None:
    texts = (read_text(each.pk, "text/plain") for each in results if converter.searchable)
    if text := " ".join(texts):
        keep_text(job.source_id, text)
    with transaction.atomic():
        this = Conversion.objects.filter(pk=job.pk)
        if not this.update(state=Conversion.State.DONE, problem=""):
            return  # its source was erased meanwhile; the results are swept up as unused
        for ordinal, result in enumerate(results, start=1):
            job.results.create(ordinal=ordinal, file=result)
        if not results:
            others = [each for each in converters().values() if each.if_empty == converter.name]
            _plan(job.source_id, job.input_sha256, others)
        elif converter.feeds:
            _plan(job.source_id, results[0].pk, _converters_for(converter.makes))
