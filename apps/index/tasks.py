from typing import Any

from celery import shared_task
from django.dispatch import receiver

from apps.core.background import nudge
from apps.index import follower
from apps.repository.changelog import log_grew


@shared_task
def update_index() -> None:
    follower.catch_up()


@receiver(log_grew)
def _update_soon(**_signal: Any) -> None:
    nudge(update_index)
