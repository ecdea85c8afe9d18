from typing import Any

from celery import shared_task
from django.dispatch import receiver

from apps.core.background import nudge
from apps.core.locks import Lock, session_lock
from apps.harvest import works
from apps.harvest.actions import scheduling, sources
from apps.repository.changelog import log_grew


@shared_task
def harvest_due() -> None:
    scheduling.work()


@shared_task
def find_duplicates() -> None:
    with session_lock(Lock.DUPLICATES, wait=False) as taken:
        if taken:
            works.catch_up()


@receiver(sources.work_wanted)
def _harvest_soon(**_signal: Any) -> None:
    nudge(harvest_due)


@receiver(log_grew)
def _find_soon(**_signal: Any) -> None:
    nudge(find_duplicates)
