from typing import Any

from celery import shared_task
from django.dispatch import receiver

from apps.core.background import nudge
from apps.federation import watching
from apps.meta.actions import federation_changed


@shared_task
def watch_instances() -> None:
    watching.make_round()


@receiver(federation_changed)
def _watch_soon(**_signal: Any) -> None:
    nudge(watch_instances)
