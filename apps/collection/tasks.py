from typing import Any

from celery import shared_task
from django.db.models.signals import post_save
from django.dispatch import receiver

from apps.collection import actions, members
from apps.core.background import nudge
from apps.index.follower import index_grew
from apps.repository.models import Set


@shared_task
def update_members() -> None:
    members.catch_up()


@receiver([index_grew, actions.conditions_changed])
def _update_soon(**_signal: Any) -> None:
    nudge(update_members)


@receiver(post_save, sender=Set)
def _mirror(instance: Set, **_signal: Any) -> None:
    actions.mirror(instance)
