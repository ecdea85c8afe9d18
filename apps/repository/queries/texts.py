"""The text of documents' files, with the terms on which each may be searched."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from apps.metadata.captions import SRT, VTT
from apps.metadata.record import Record
from apps.repository import access
from apps.repository.models import FileText, Item, View
from apps.repository.queries.page_ranges import views_with_pages_in, with_those_above


@dataclass(frozen=True)
class GuardedText:
    text: str
    readers: Sequence[str]
    may_be_quoted: bool
    view: str = ""  # its path
    starts_at: float | None = None  # if it describes a segment of a recording
    captions: str = ""  # the file's digest, if its words have times


def texts_of(version_ids: Collection[int]) -> dict[int, list[GuardedText]]:
    views = View.objects.filter(version_id__in=version_ids).in_bulk()
    items = Item.objects.filter(
        manifestation__view__in=list(views), file__text__state=FileText.State.READ
    )
    texts = defaultdict(list)
    columns = ("manifestation__view_id", "file", "file__text__text", "file__text__content_type")
    described = [(pk, "", _words_of(view.record), "") for pk, view in views.items() if view.record]
    for view_id, sha256, text, content_type in (
        *described,
        *items.order_by("pk").values_list(*columns),
    ):
        view = views[view_id]
        binding = list(with_those_above(view, views))
        binding += views_with_pages_in(view, [sha256], views) if sha256 else []
        readers: Sequence[str] = [access.PUBLIC]
        for each in binding:
            readers = access.narrowest(readers, each.readers)
        downloading = all(each.downloading for each in binding)
        starts_at = next((each.starts_at for each in binding if each.starts_at is not None), None)
        captions = sha256 if content_type in (VTT, SRT) else ""
        # Captions are part of playback, which is allowed where downloading is not.
        may_be_quoted = downloading or bool(captions) or starts_at is not None
        texts[view.version_id].append(
            GuardedText(text or "", readers, may_be_quoted, view.path, starts_at, captions)
        )
    return texts


def _words_of(record: Record) -> str:
    """A part's own description is found as its text is."""
    names = ", ".join(map(str, record.creators))
    subjects = ", ".join(each.value for each in record.subjects)
    return ". ".join(filter(None, (record.title, names, *map(str, record.abstracts), subjects)))


def published_files_awaiting_text() -> int:
    pending = FileText.objects.filter(state=FileText.State.PENDING)
    return pending.filter(file__items__isnull=False).distinct().count()


def text_problems(digests: Collection[str]) -> dict[str, str]:
    """Why the text of some of these files could not be read."""
    failed = FileText.objects.filter(pk__in=digests, state=FileText.State.FAILED)
    return dict(failed.values_list("pk", "problem"))
