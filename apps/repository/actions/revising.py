"""What every change to an existing document begins and ends with."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager

from apps.metadata.formats.catalogue import DUBLIN_CORE
from apps.metadata.reading import Source
from apps.metadata.record import Record
from apps.registry.actors import STRANGER, Actor
from apps.repository import changelog
from apps.repository.models import Document, Version


@contextmanager
def revising(actor: Actor, document: Document) -> Iterator[changelog.Writer]:
    """Reload the document under the log's lock, and stamp it if anything is logged."""
    actor.must_manage(document.authority_id)
    with changelog.writing(actor) as log:
        document.refresh_from_db()
        was_public = document.is_public
        yield log
        if log.entries:
            document.revision += 1
            document.modified_at = log.now
            if was_public or document.is_public:
                document.datestamp = log.now
            document.save()


def restamp(actor: Actor, ids: Collection[int]) -> None:
    """Tell harvesters of a change that lies outside the documents themselves."""
    with changelog.writing(actor) as log:
        public = Document.objects.published().visible_to(STRANGER)
        public.filter(id__any=ids).update(datestamp=log.now)


def rendition(record: Record) -> dict[str, str]:
    """The columns of the one rendition that is written along with its record."""
    return {"format": DUBLIN_CORE.name, "elements": DUBLIN_CORE.elements(record)}


def keep_original(version: Version, source: Source | None) -> None:
    if source:
        version.originals.create(content_type=source.content_type, content=source.content)


def make_current(document: Document, version: Version | None) -> None:
    document.current = version
    document.renditions.all().delete()
    if version is not None:
        document.title = version.record.title
        document.renditions.create(**rendition(version.record))
