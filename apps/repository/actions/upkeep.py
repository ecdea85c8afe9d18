"""Making again what can be worked out from the records and files."""

import itertools
from collections.abc import Sequence

from apps.core.bulk import copy_in
from apps.metadata.formats.dublin_core.simple import DUBLIN_CORE
from apps.metadata.formats.serving import XmlFormat
from apps.registry.actors import Actor
from apps.repository import changelog
from apps.repository.actions.conversions import plan_conversions
from apps.repository.actions.revising import rendition
from apps.repository.models import Change, Rendition
from apps.repository.models.documents import DocumentQuerySet

BATCH = 1000


def refresh(
    actor: Actor,
    documents: DocumentQuerySet,
    *,
    rebuild: bool = False,
    formats: Sequence[XmlFormat] = (DUBLIN_CORE,),
) -> int:
    """Write missing renditions and plan missing conversions. Returns how many documents it saw.

    With `rebuild`, every rendition is written anew and the document is indexed again.
    No datestamp moves.
    """
    ids = documents.managed_by(actor).published().order_by("pk").values_list("pk", flat=True)
    remaining, count = iter(list(ids)), 0
    while batch := list(itertools.islice(remaining, BATCH)):
        with changelog.writing(actor) as log:
            current = documents.published().filter(id__any=batch)
            if rebuild:
                Rendition.objects.filter(document__in=batch).delete()
                for pk in batch:
                    log.add(pk, Change.Kind.REFRESHED)
            for each in formats:
                _write_missing(current, each)
            plan_conversions(current.values_list("current", flat=True))
        count += len(batch)
    return count


def _write_missing(documents: DocumentQuerySet, xml_format: XmlFormat) -> None:
    lacking = documents.exclude(renditions__format=xml_format.name)
    rows = [
        {"document_id": pk, **rendition(record, xml_format)}
        for pk, record in lacking.values_list("pk", "current__record")
        if record and not xml_format.lack_in(record)
    ]
    copy_in(Rendition, rows)
