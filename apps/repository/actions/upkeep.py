"""Making again what can be worked out from the records and files."""

import itertools

from apps.core.bulk import copy_in
from apps.registry.actors import Actor
from apps.repository import changelog
from apps.repository.actions.conversions import plan_conversions
from apps.repository.actions.revising import rendition
from apps.repository.models import Change, Rendition
from apps.repository.models.documents import DocumentQuerySet

BATCH = 1000


def refresh(actor: Actor, documents: DocumentQuerySet, *, rebuild: bool = False) -> int:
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
            lacking = current.filter(renditions=None).values_list("pk", "current__record")
            copy_in(Rendition, [{"document_id": pk, **rendition(r)} for pk, r in lacking if r])
            plan_conversions(current.values_list("current", flat=True))
        count += len(batch)
    return count
