"""What is erased elsewhere."""

from collections.abc import Collection
from typing import Any

from django.dispatch import receiver
from django.utils import timezone

from apps.annotation.actions.writing import erase
from apps.annotation.models import Annotation, Link, Mark, Report
from apps.metadata.record import Record
from apps.registry.actions.users import user_leaving
from apps.registry.actors import SYSTEM
from apps.registry.models import User
from apps.repository import changelog
from apps.repository.actions.withdrawing import record_erased
from apps.repository.models import Version


@receiver(user_leaving)
def _erase_annotations(user: User, **_signal: Any) -> None:
    if ids := list(user.annotations.values_list("pk", flat=True)):
        with changelog.writing(SYSTEM) as log:
            Report.objects.filter(annotation__in=ids).delete()
            erase(ids, log.now)


@receiver(record_erased)
def _detach(ids: Collection[int], **_signal: Any) -> None:
    """Their authors keep them. Nobody else does: another work may come to have the handle."""
    versions = Version.objects.filter(document__id__any=ids)
    erased = versions.filter(record=Record())
    Mark.objects.filter(version__in=erased).delete()
    Annotation.objects.filter(version__in=erased).update(version=None, changed_at=timezone.now())
    remaining = versions.exclude(record=Record()).values("document")
    Link.objects.filter(document__id__any=ids).exclude(document__in=remaining).delete()
