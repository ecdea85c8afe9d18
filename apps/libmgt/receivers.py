"""What is erased elsewhere must not live on in a request."""

from typing import Any

from django.dispatch import receiver

from apps.libmgt.actions.drafting import empty, remove
from apps.libmgt.models import Request
from apps.registry.actions.users import user_leaving
from apps.registry.models import User
from apps.repository.actions.withdrawing import record_erased
from apps.repository.models import Document


@receiver(user_leaving)
def _remove_unpublished(user: User, **_signal: Any) -> None:
    for request in user.requests.exclude(state=Request.State.APPROVED):
        remove(request)


@receiver(record_erased)
def _forget_record(document: Document, **_signal: Any) -> None:
    for request in document.requests.filter(state=Request.State.APPROVED):
        empty(request)
        request.title = document.handle
        request.save()
