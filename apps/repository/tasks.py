from typing import Any

from celery import shared_task
from django.dispatch import receiver

from apps.core.background import nudge
from apps.repository import actions
from apps.repository.actions.files import text_wanted


@shared_task
def extract_texts() -> None:
    actions.extract_pending_texts()


@shared_task
def lift_embargoes() -> None:
    actions.lift_embargoes()


@receiver(text_wanted)
def _extract_soon(**_signal: Any) -> None:
    nudge(extract_texts)
