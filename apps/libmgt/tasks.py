from celery import shared_task

from apps.libmgt.actions import transfers


@shared_task
def expire_transfers() -> None:
    transfers.expire()
