from collections.abc import Collection
from typing import Any

from celery import shared_task
from django.dispatch import receiver

from apps.core.background import nudge
from apps.repository.actions.withdrawing import record_erased
from apps.transfer.actions import runs
from apps.transfer.models import Effect


@shared_task
def carry_out_runs() -> None:
    runs.work()


@receiver(runs.work_wanted)
def _work_soon(**_signal: Any) -> None:
    nudge(carry_out_runs)


@receiver(record_erased)
def _forget_records(ids: Collection[int], **_signal: Any) -> None:
    Effect.objects.filter(document__id__any=ids).delete()
