"""The worker's part. Each source has a thread, so one that is slow keeps no other waiting."""

import logging
import threading
import time
from contextlib import suppress

from django.db import connection
from django.db.models import Q
from django.utils import timezone

from apps.core.errors import Conflict
from apps.core.locks import Family, Lock, session_lock
from apps.harvest.actions import endings, harvesting
from apps.harvest.models import Run, Source, SourceQuerySet
from apps.registry.actors import SYSTEM

logger = logging.getLogger(__name__)

AT_ONCE = 12  # each holds a connection to the database
FAILING_AT_ONCE = 4
SECONDS_BETWEEN_LOOKS = 0.5


def due() -> SourceQuerySet:
    by_time = Q(state=Source.State.ACTIVE, next_run_at__lte=timezone.now())
    return Source.objects.present().filter(by_time | Q(state=Source.State.REMOVING))


def work() -> None:
    """Until nothing is due or under way."""
    with session_lock(Lock.HARVESTS, wait=False) as taken:
        threads: dict[Source, threading.Thread] = {}
        # Not at once again if its turn changed nothing, as when a command is at it.
        begun: set[tuple[object, ...]] = set()
        while taken:
            threads = {source: each for source, each in threads.items() if each.is_alive()}
            _note_interruptions(threads)
            for source in due().order_by("failures", "next_run_at"):
                turn = (source.pk, source.revision, source.next_run_at)
                failing = sum(bool(each.failures) for each in threads) if source.failures else 0
                has_place = len(threads) < AT_ONCE and failing < FAILING_AT_ONCE
                if has_place and source not in threads and turn not in begun:
                    begun.add(turn)
                    threads[source] = threading.Thread(target=_work_on, args=[source], daemon=True)
                    threads[source].start()
            if not threads:
                return
            time.sleep(SECONDS_BETWEEN_LOOKS)


def _note_interruptions(at_work: dict[Source, threading.Thread]) -> None:
    unfinished = Run.objects.filter(state=Run.State.RUNNING).exclude(source__in=list(at_work))
    for source_id in unfinished.values_list("source", flat=True):
        with session_lock((Family.HARVEST, source_id), wait=False) as taken:
            if taken:
                endings.note_interruption(source_id)


def _work_on(source: Source) -> None:
    try:
        if source.state == Source.State.REMOVING:
            harvesting.clear_out(source)
        else:
            with suppress(Conflict), session_lock((Family.HARVEST, source.pk), wait=False) as taken:
                if taken and due().filter(pk=source.pk).exists():
                    harvesting.harvest(SYSTEM, source)
    except Exception:
        logger.exception("The work on %s was cut off.", source.name)
    finally:
        connection.close()
