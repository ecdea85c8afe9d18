from celery import shared_task

from apps.multimedia import processing, shipments


@shared_task
def process_recordings() -> None:
    processing.process_due()


@shared_task
def expire_shipments() -> None:
    shipments.expire()
