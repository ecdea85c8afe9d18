from celery import shared_task

from apps.registry.features import Feature
from apps.review.actions import reminding


@shared_task
def send_reminders() -> None:
    if Feature.REVIEW.is_on():
        reminding.send_reminders()
