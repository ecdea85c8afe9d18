from celery import shared_task

from apps.usage.counting import keep_counted


@shared_task
def tally_uses() -> None:
    keep_counted()
