from typing import Any

from celery import shared_task
from django.dispatch import receiver

from apps.core.background import nudge
from apps.registry import mail


@shared_task
def deliver_mail() -> None:
    mail.deliver_due()


@receiver(mail.letter_written)
def _deliver_soon(**_signal: Any) -> None:
    nudge(deliver_mail)
