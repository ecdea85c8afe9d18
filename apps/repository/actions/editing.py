"""Changes to a document that make no new version. One that changes nothing is not logged."""

from collections.abc import Collection

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.errors import Conflict, Invalid
from apps.metadata.reading import Source
from apps.metadata.record import Record
from apps.registry.actors import SYSTEM, Actor
from apps.repository.access import OPEN, Access
from apps.repository.actions.revising import keep_original, make_current, revising
from apps.repository.models import Change, Document, View
from apps.repository.rules import check_record, check_sets


def correct(
    actor: Actor,
    document: Document,
    record: Record,
    *,
    source: Source | None = None,
    revision: int | None = None,
) -> None:
    """Replace the current version's record; the log keeps the old one.

    `revision` is the one that the editor saw, so that nobody's edit is overwritten unseen.
    """
    check_record(record)
    with revising(actor, document) as log:
        if revision not in (None, document.revision):
            raise Conflict(_("Someone else changed this document after you opened it."))
        version = document.current
        if version is None:
            raise Invalid(_("This document is withdrawn. Deposit a new version instead."))
        if record == version.record:
            return
        log.add(document.pk, Change.Kind.CORRECTED, replaced=version.record)
        version.record = record
        version.save(update_fields=["record"])
        keep_original(version, source)
        make_current(document, version)


def change_sets(actor: Actor, document: Document, set_ids: Collection[int]) -> None:
    check_sets(set_ids)
    with revising(actor, document) as log:
        if set(set_ids) != set(document.memberships.values_list("set_id", flat=True)):
            document.sets.set(set_ids)
            log.add(document.pk, Change.Kind.SETS_CHANGED)


def change_access(
    actor: Actor, document: Document, access: Access, view: View | None = None
) -> None:
    """Of the whole document, or of one view of any of its versions."""
    with revising(actor, document) as log:
        guarded = View.objects.get(pk=view.pk, version__document=document) if view else document
        if guarded.access != access.as_of_today():
            guarded.access = access
            guarded.save(update_fields=["readers", "opens_on"])
            log.add(document.pk, Change.Kind.ACCESS_CHANGED, str(view or ""))


def lift_embargoes() -> None:
    """Open what is due. As a logged change, it reaches the index and harvesters too."""
    today = timezone.localdate()
    due_views = View.objects.filter(opens_on__lte=today)
    ids = {
        *Document.objects.filter(opens_on__lte=today).values_list("pk", flat=True),
        *due_views.values_list("version__document_id", flat=True),
    }
    for document in Document.objects.filter(pk__in=ids).iterator():
        with revising(SYSTEM, document) as log:
            views = due_views.filter(version__document=document)
            opened = views.update(readers=list(OPEN.readers), opens_on=None)
            if document.opens_on and document.opens_on <= today:
                document.access = OPEN
                opened += 1
            if opened:
                log.add(document.pk, Change.Kind.EMBARGO_ENDED)
