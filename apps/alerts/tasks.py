from celery import shared_task

from apps.alerts import rounds


@shared_task
def announce_matches() -> None:
    rounds.make_round()
