"""Changes to a document that make no new version. One that changes nothing is not logged."""

from collections.abc import Collection

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.errors import Conflict, Invalid
from apps.metadata.reading import Source
from apps.metadata.record import Record
from apps.registry.actors import SYSTEM, Actor
from apps.repository import changelog
from apps.repository.access import OPEN, Access
from apps.repository.actions.batches import Correction, change_sets_of, correct_all
from apps.repository.actions.conversions import plan_conversions
from apps.repository.actions.revising import revising
from apps.repository.drafts import Terms
from apps.repository.models import Change, Document, View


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
    actor.must_manage(document.authority_id)
    with changelog.writing(actor):
        document.refresh_from_db()
        if revision not in (None, document.revision):
            raise Conflict(_("Someone else changed this document after you opened it."))
        if document.current_id is None:
            raise Invalid(_("This document is withdrawn. Deposit a new version instead."))
        correct_all(actor, [Correction(document.pk, record, source)])
    document.refresh_from_db()


def change_sets(actor: Actor, document: Document, set_ids: Collection[int]) -> None:
    change_sets_of(actor, {document.pk: set_ids})
    document.refresh_from_db()


def change_access(actor: Actor, document: Document, access: Access) -> None:
    """Of the record, and so of all its files."""
    with revising(actor, document) as log:
        if document.access != access.as_of_today():
            document.access = access
            log.add(document.pk, Change.Kind.ACCESS_CHANGED)


def change_terms(actor: Actor, document: Document, view: View, terms: Terms) -> None:
    """Of one view of any of the document's versions."""
    with revising(actor, document) as log:
        view = View.objects.get(pk=view.pk, version__document=document)
        before = view.terms
        view.access, view.downloading = terms.access, terms.downloading
        view.transcoding, view.delivering = terms.transcoding, terms.delivering
        if view.terms != before:
            view.save()
            plan_conversions([view.version_id])
            log.add(document.pk, Change.Kind.ACCESS_CHANGED, str(view))


def change_owner(actor: Actor, document: Document, user_id: int | None) -> None:
    """No datestamp moves, because the public sees no owner."""
    actor.must_manage(document.authority_id)
    with changelog.writing(actor) as log:
        Document.objects.filter(pk=document.pk).update(owner_id=user_id)
        document.owner_id = user_id
        log.add(document.pk, Change.Kind.OWNER_CHANGED)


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
