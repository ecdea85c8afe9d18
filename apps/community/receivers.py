"""What is erased elsewhere."""

from collections.abc import Collection
from typing import Any

from django.dispatch import receiver
from django.utils import timezone

from apps.community import actions
from apps.community.models import Listed, Rating, Visit
from apps.core.locks import Lock, lock_until_commit
from apps.metadata.record import Record
from apps.registry.actions.users import user_leaving
from apps.registry.actors import SYSTEM
from apps.registry.models import User
from apps.repository.actions.withdrawing import record_erased
from apps.repository.models import Version


@receiver(user_leaving)
def _clear(user: User, **_signal: Any) -> None:
    actions.clear_history(SYSTEM, user, with_ratings=True)


@receiver(record_erased)
def _forget_documents(ids: Collection[int], **_signal: Any) -> None:
    """Another work may come to have the handle."""
    remaining = Version.objects.filter(document__id__any=ids).exclude(record=Record())
    gone = set(ids).difference(remaining.values_list("document", flat=True))
    lock_until_commit(Lock.HISTORIES)
    Visit.objects.filter(document__id__any=gone).delete()
    Rating.objects.filter(document__id__any=gone).delete()
    Listed.objects.filter(document__id__any=gone).delete()
    actions.recount(gone, timezone.now())
