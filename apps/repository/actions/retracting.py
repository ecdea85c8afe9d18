"""Taking back documents that should never have been published, and using their handles again."""

from collections.abc import Collection, Mapping

from django.db.models import Exists, OuterRef

from apps.core.bulk import copy_in, update_from
from apps.metadata.record import Record
from apps.registry.actors import Actor
from apps.registry.models import Authority
from apps.repository import changelog
from apps.repository.actions.batches import managed, replace_memberships, stamp
from apps.repository.actions.erasing import release_files
from apps.repository.actions.publishing import NewDocument
from apps.repository.actions.revising import keep_originals, rendition
from apps.repository.actions.views import create_views
from apps.repository.actions.withdrawing import record_erased
from apps.repository.models import (
    Change,
    Document,
    Item,
    Manifestation,
    Original,
    Rendition,
    Version,
    View,
)
from apps.repository.models.documents import DocumentQuerySet
from apps.repository.rules import check_draft, check_sets


def retract_all(actor: Actor, ids: Collection[int], reason: str) -> set[int]:
    """Erases all but the handles, which harvesters are told are deleted.

    Returns those that were retracted: not one whose parts another document refers to.
    """
    with changelog.writing(actor) as log:
        references = View.objects.filter(refers_to__version__document=OuterRef("pk"))
        documents = managed(actor, ids).exclude(
            Exists(references.exclude(version__document__id__any=ids))
        )
        ids = set(documents.values_list("pk", flat=True))
        stamp(ids, log)
        Document.objects.filter(id__any=ids).update(current=None, title="")
        versions = list(Version.objects.filter(document__id__any=ids).values_list("pk", flat=True))
        _erase_views(versions)
        Original.objects.filter(version__id__any=versions).delete()
        Rendition.objects.filter(document__id__any=ids).delete()
        Change.objects.filter(document__id__any=ids, replaced_record__isnull=False).update(
            replaced_record=None
        )
        Version.objects.filter(id__any=versions).update(
            record=Record(), withdrawn_at=log.now, withdrawal_reason=reason
        )
        for pk in ids:
            log.add(pk, Change.Kind.WITHDRAWN, reason)
        record_erased.send(Document, ids=ids)
    return ids


def _erase_views(version_ids: list[int]) -> None:
    views = View.objects.filter(version__id__any=version_ids)
    items = Item.objects.filter(manifestation__view__in=views)
    digests = list(items.values_list("file", flat=True))
    items.delete()
    Manifestation.objects.filter(view__in=views).delete()
    views.update(parent=None, refers_to=None)
    views.delete()
    release_files(digests)


def vacant(ids: Collection[int]) -> DocumentQuerySet:
    """Those that were retracted, and never had a second version."""
    used = Version.objects.filter(document=OuterRef("pk")).exclude(number=1, record=Record())
    return Document.objects.filter(id__any=ids, current=None).exclude(Exists(used))


def republish_all(actor: Actor, authority: Authority, batch: Mapping[int, NewDocument]) -> None:
    """Each as the first version of a `vacant` document."""
    actor.must_manage(authority.pk)
    for new in batch.values():
        check_draft(new.draft, authority)
    check_sets(authority, {pk for new in batch.values() for pk in new.draft.set_ids})
    with changelog.writing(actor) as log:
        places = vacant(batch).filter(authority=authority)
        version_ids = dict(
            Version.objects.filter(document__in=places).values_list("document", "pk")
        )
        documents, versions = [], []
        for pk, new in batch.items():
            record, access = new.draft.record, new.draft.access.as_of_today()
            held = {
                "current_id": version_ids[pk],
                "readers": access.readers,
                "opens_on": access.opens_on,
            }
            documents.append({"id": pk, "title": record.title, **held})
            fresh = {"created_at": log.now, "withdrawn_at": None, "withdrawal_reason": ""}
            versions.append({"id": version_ids[pk], "record": record, **fresh})
            log.add(pk, Change.Kind.PUBLISHED)
        update_from(Version, versions)
        update_from(Document, documents)
        copy_in(
            Rendition, [{"document_id": pk, **rendition(n.draft.record)} for pk, n in batch.items()]
        )
        keep_originals({version_ids[pk]: new.source for pk, new in batch.items()})
        replace_memberships({pk: new.draft.set_ids for pk, new in batch.items()})
        stamp(batch, log)
        for pk, new in batch.items():
            if new.draft.views:
                create_views(actor, version_ids[pk], new.draft.views)
