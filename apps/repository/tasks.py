from typing import Any

from celery import shared_task
from django.dispatch import receiver

from apps.core.background import nudge
from apps.repository import actions
from apps.repository.actions.conversions import conversion_wanted
from apps.repository.actions.files import text_wanted


@shared_task
def extract_texts() -> None:
    actions.extract_pending_texts()


@shared_task
def lift_embargoes() -> None:
    actions.lift_embargoes()


@shared_task
def convert_files() -> None:
    actions.convert_due()


@shared_task
def sweep_files() -> None:
    actions.sweep_unused_files()


@receiver(conversion_wanted)
def _convert_soon(**_signal: Any) -> None:
    nudge(convert_files)


@receiver(text_wanted)
def _extract_soon(**_signal: Any) -> None:
    nudge(extract_texts)
