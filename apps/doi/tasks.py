from celery import shared_task

from apps.doi.sending import send_due


@shared_task
def send_dois() -> None:
    send_due()
