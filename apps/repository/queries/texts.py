"""The text of documents' files, with the terms on which each may be searched."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from apps.repository import access
from apps.repository.models import FileText, Item, View


@dataclass(frozen=True)
class GuardedText:
    text: str
    readers: Sequence[str]
    may_be_quoted: bool


def texts_of(version_ids: Collection[int]) -> dict[int, list[GuardedText]]:
    views = View.objects.filter(version_id__in=version_ids).in_bulk()
    items = Item.objects.filter(
        manifestation__view__in=list(views), file__text__state=FileText.State.READ
    )
    texts = defaultdict(list)
    rows = items.order_by("pk").values_list("manifestation__view_id", "file__text__text")
    for view_id, text in rows:
        view = above = views[view_id]
        readers: Sequence[str] = view.readers
        downloading = view.downloading
        while above.parent_id:
            above = views[above.parent_id]
            readers = access.narrowest(readers, above.readers)
            downloading = downloading and above.downloading
        texts[view.version_id].append(GuardedText(text or "", readers, downloading))
    return texts


def published_files_awaiting_text() -> int:
    pending = FileText.objects.filter(state=FileText.State.PENDING)
    return pending.filter(file__items__isnull=False).distinct().count()


def text_problems(digests: Collection[str]) -> dict[str, str]:
    """Why the text of some of these files could not be read."""
    failed = FileText.objects.filter(pk__in=digests, state=FileText.State.FAILED)
    return dict(failed.values_list("pk", "problem"))
