"""What every change to an existing document begins and ends with."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager

from apps.core.bulk import copy_in
from apps.meta.routing import must_serve
from apps.meta.services import Kind
from apps.metadata.formats.dublin_core.simple import DUBLIN_CORE
from apps.metadata.formats.serving import XmlFormat
from apps.metadata.reading import Source
from apps.metadata.record import Record
from apps.registry.actors import STRANGER, Actor
from apps.repository import changelog
from apps.repository.models import Document, Original, Version


@contextmanager
def revising(actor: Actor, document: Document) -> Iterator[changelog.Writer]:
    """Reload the document under the log's lock, and stamp it if anything is logged."""
    actor.must_manage(document.authority_id)
    must_serve(Kind.REPOSITORY, document.handle.partition("/")[0])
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


def rendition(record: Record, xml_format: XmlFormat = DUBLIN_CORE) -> dict[str, str]:
    """Its columns. Only Dublin Core is written along with a record, so others slow no import."""
    return {"format": xml_format.name, "elements": xml_format.elements(record)}


def keep_originals(sources: Mapping[int, Source | None]) -> None:
    """By the ids of versions."""
    given = ((pk, each) for pk, each in sources.items() if each)
    rows = [
        {"version_id": pk, "content_type": s.content_type, "content": s.content} for pk, s in given
    ]
    copy_in(Original, rows)


def make_current(document: Document, version: Version | None) -> None:
    document.current = version
    document.renditions.all().delete()
    if version is not None:
        document.title = version.record.title
        document.renditions.create(**rendition(version.record))
