from typing import Any

from celery import shared_task
from django.dispatch import receiver

from apps.core.background import nudge
from apps.core.locks import Family, is_any_held
from apps.index.follower import index_grew, index_rebuilt
from apps.translation import learning


@shared_task
def learn_translations() -> None:
    if not is_any_held(Family.IMPORT):  # or it would start again after every batch
        learning.catch_up(wait=False)


@receiver(index_grew)
def _learn_soon(**_signal: Any) -> None:
    nudge(learn_translations)


@receiver(index_rebuilt)
def _learn_anew(**_signal: Any) -> None:
    learning.catch_up(anew=True)
