from typing import Any

from celery import shared_task
from django.dispatch import receiver

from apps.core.background import nudge
from apps.index import follower
from apps.meta.actions import federation_changed
from apps.meta.queries import the_map
from apps.repository.changelog import log_grew


@shared_task
def update_index() -> None:
    follower.catch_up_one(follower.OWN)
    if the_map().revision:  # after the library's own, which they would only slow
        nudge(update_instances)


@shared_task
def update_instances() -> None:
    follower.tend_instances()


@receiver(log_grew)
def _update_soon(**_signal: Any) -> None:
    nudge(update_index)


@receiver(federation_changed)
def _tend_soon(**_signal: Any) -> None:
    nudge(update_instances)
