"""Work begins when a deposit is sent, so that a librarian can watch it before approving."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

from django.db.models import Q
from django.dispatch import receiver

from apps.core.background import nudge
from apps.libmgt.actions.sending import request_sent
from apps.libmgt.models import Request
from apps.multimedia import processing, tasks
from apps.repository.actions.conversions import conversions_planned
from apps.repository.drafts import DraftView
from apps.repository.files.naming import is_recording
from apps.repository.models import Item


def _recordings(
    views: Sequence[DraftView], may_be_copied: bool = True
) -> Iterator[tuple[str, bool]]:
    for view in views:
        allowed = may_be_copied and view.transcoding
        for held in view.manifestations:
            if is_recording(held.content_type) and not held.multiple:
                yield from ((each.sha256, allowed) for each in held.files)
        yield from _recordings(view.parts, allowed)


@receiver(request_sent)
def _plan_for_deposit(request: Request, **_signal: Any) -> None:
    processing.plan(_recordings(request.draft.views))


@receiver(conversions_planned)
def _plan_for_versions(
    version_ids: Collection[int], may_be_copied: Collection[int], **_signal: Any
) -> None:
    kind = "manifestation__content_type__startswith"
    items = Item.objects.filter(
        Q((kind, "video/")) | Q((kind, "audio/")), manifestation__multiple=False
    )
    rows = items.filter(manifestation__view__version__in=version_ids).values_list(
        "file", "manifestation__view"
    )
    processing.plan((sha256, view_id in may_be_copied) for sha256, view_id in rows)


@receiver(processing.work_wanted)
def _process_soon(**_signal: Any) -> None:
    nudge(tasks.process_recordings)
