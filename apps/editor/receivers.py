from collections.abc import Collection
from typing import Any

from django.dispatch import receiver

from apps.editor.models import Description
from apps.repository.actions.withdrawing import record_erased


@receiver(record_erased)
def _erase_descriptions(ids: Collection[int], **_signal: Any) -> None:
    Description.objects.filter(document__id__any=ids).delete()
