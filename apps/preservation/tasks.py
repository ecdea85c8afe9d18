from celery import shared_task

from apps.preservation import files, indexes


@shared_task
def check_files() -> None:
    files.check_due()


@shared_task
def check_index() -> None:
    indexes.check_due()
