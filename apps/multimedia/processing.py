"""The queue of recordings. Each machine works on one at a time, the smallest first."""

import datetime
import logging
import socket
import zlib
from collections.abc import Iterable
from pathlib import Path

from django.db import transaction
from django.db.models import F, QuerySet
from django.dispatch import Signal
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.errors import NotAllowed
from apps.core.locks import Family, session_lock
from apps.multimedia import running
from apps.multimedia.facts import Facts
from apps.multimedia.models import Recording
from apps.registry.actors import Actor
from apps.repository.actions.files import keep_bytes
from apps.repository.conversion.limits import ToolFailed
from apps.repository.files.naming import natural_order
from apps.repository.models import Conversion, StoredFile

logger = logging.getLogger(__name__)

State = Recording.State
MOST_ATTEMPTS, WAIT = 3, datetime.timedelta(minutes=1)
LOW, HIGH, POSTER, KEY_FRAME = "low", "high", "poster", "keyframe"

work_wanted = Signal()


def plan(files: Iterable[tuple[str, bool]]) -> None:
    """Each as its digest, and whether its view allows copies."""
    for sha256, may_be_copied in files:
        Recording.objects.get_or_create(file_id=sha256, defaults={"may_be_copied": may_be_copied})
        if may_be_copied:
            only_probed = Recording.objects.filter(file=sha256, may_be_copied=False)
            only_probed.update(may_be_copied=True, state=State.WAITING, attempts=0)
        work_wanted.send(Recording)


def try_again(actor: Actor, recordings: QuerySet[Recording]) -> None:
    if not actor.is_librarian:
        raise NotAllowed(_("Only a librarian may do that."))
    recordings.filter(state=State.FAILED).update(
        state=State.WAITING, attempts=0, due_at=timezone.now()
    )
    work_wanted.send(Recording)


def process_due() -> None:
    machine = (Family.MEDIA_MACHINE, zlib.crc32(socket.gethostname().encode()) >> 1)
    is_busy = True
    while is_busy and _due().exists():
        with session_lock(machine, wait=False) as taken:
            is_busy = taken and any(map(_take, _due().values_list("pk", flat=True)))


def _due() -> QuerySet[Recording]:
    """One that is "working" with nobody holding its lock has lost its worker."""
    unfinished = Recording.objects.filter(state__in=(State.WAITING, State.WORKING))
    return unfinished.filter(due_at__lte=timezone.now()).order_by("file__size")


def _take(pk: int) -> bool:
    with session_lock((Family.RECORDING, pk), wait=False) as taken:
        job = _due().filter(pk=pk).first() if taken else None
        if job:
            _attempt(job)
        return job is not None


def _attempt(job: Recording) -> None:
    # Asked for copies meanwhile, it is no longer this job, and stays waiting.
    this = Recording.objects.filter(pk=job.pk, may_be_copied=job.may_be_copied)
    if job.attempts >= MOST_ATTEMPTS:
        this.update(
            state=State.FAILED, problem=job.problem or "The worker stopped each time that it tried."
        )
        return
    this.update(state=State.WORKING, attempts=F("attempts") + 1, progress=0, problem="")
    try:
        this.update(facts=(facts := running.probed(job.file_id)))
        if job.may_be_copied:
            with running.transcoded(
                job.file_id, facts, lambda share: this.update(progress=share)
            ) as made:
                _keep(job, *made)
        this.update(state=State.DONE, progress=1)
    except (ToolFailed, OSError) as error:
        logger.warning("The recording %s was not processed: %s", job.file_id, error)
        is_final = (
            getattr(error, "status", None) == running.UNUSABLE or job.attempts + 1 >= MOST_ATTEMPTS
        )
        state = State.FAILED if is_final else State.WAITING
        this.update(state=state, problem=str(error), due_at=timezone.now() + WAIT)


def _keep(job: Recording, facts: Facts, folder: Path) -> None:
    def stored(pattern: str) -> list[StoredFile]:
        found = []
        for path in sorted(folder.glob(pattern), key=natural_order):
            with path.open("rb") as file:
                found.append(keep_bytes(file))
        return found

    playable = "video/mp4" if facts.video_codec else "audio/mp4"
    types = {HIGH: playable, LOW: playable, POSTER: "image/jpeg", KEY_FRAME: "image/jpeg"}
    results = {name: stored(f"{name}*") for name in types}
    with transaction.atomic():
        if not Recording.objects.filter(pk=job.pk).update(facts=facts):
            return  # its file was erased meanwhile; the results are swept up as unused
        Conversion.objects.filter(source=job.file_id, converter__in=types).delete()
        for name in filter(results.get, types):
            made = Conversion.objects.create(
                source_id=job.file_id,
                input_sha256=job.file_id,
                converter=name,
                content_type=types[name],
                multiple=name == KEY_FRAME,
                state=Conversion.State.DONE,
            )
            for ordinal, file in enumerate(results[name], start=1):
                made.results.create(ordinal=ordinal, file=file)
