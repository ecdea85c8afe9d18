"""What every change to an existing document begins and ends with."""

from collections.abc import Iterator
from contextlib import contextmanager

from apps.metadata.formats.catalogue import DUBLIN_CORE
from apps.metadata.record import Record
from apps.registry.actors import Actor
from apps.repository import changelog
from apps.repository.models import Document, Rendition, Version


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


def rendition(document: Document, record: Record) -> Rendition:
    elements = DUBLIN_CORE.elements(record)
    return Rendition(document_id=document.pk, format=DUBLIN_CORE.name, elements=elements)


def make_current(document: Document, version: Version | None) -> None:
    document.current = version
    document.renditions.all().delete()
    if version is not None:
        document.title = version.record.title
        rendition(document, version.record).save()
