from celery import shared_task

from apps.community import actions, rounds
from apps.registry.features import Feature


@shared_task
def recommend() -> None:
    actions.keep_noticed_visits()
    if Feature.RATINGS.is_on():
        rounds.make_round()
