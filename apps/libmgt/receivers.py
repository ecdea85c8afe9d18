"""What is erased elsewhere must not live on in a request."""

from collections.abc import Collection
from typing import Any

from django.dispatch import receiver

from apps.libmgt.actions.drafting import empty, remove
from apps.libmgt.models import Request
from apps.registry.actions.users import user_leaving
from apps.registry.models import User
from apps.repository.actions.withdrawing import record_erased


@receiver(user_leaving)
def _remove_unpublished(user: User, **_signal: Any) -> None:
    for request in user.requests.exclude(state=Request.State.APPROVED):
        remove(request)


@receiver(record_erased)
def _forget_record(ids: Collection[int], **_signal: Any) -> None:
    approved = Request.objects.filter(document__id__any=ids, state=Request.State.APPROVED)
    for request in approved.select_related("document"):
        empty(request)
        request.title = request.document.handle if request.document else ""
        request.save()
