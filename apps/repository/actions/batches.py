"""Changing many documents' records or sets, in the same few queries as one."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from django.db.models import Case, F, Q, Value, When

from apps.core.bulk import copy_in, update_from
from apps.metadata.reading import Source
from apps.metadata.record import Record
from apps.registry.actors import Actor
from apps.registry.models import Authority
from apps.repository import changelog
from apps.repository.access import PUBLIC
from apps.repository.actions.revising import keep_originals, rendition
from apps.repository.models import Change, Document, Membership, Rendition, Version
from apps.repository.models.documents import DocumentQuerySet
from apps.repository.rules import check_record, check_sets


class Correction(NamedTuple):
    document_id: int
    record: Record
    source: Source | None = None


def correct_all(actor: Actor, corrections: Sequence[Correction]) -> dict[int, Record]:
    """Returns the records that were replaced. A withdrawn document is left as it is."""
    for each in corrections:
        check_record(each.record)
    with changelog.writing(actor) as log:
        documents = managed(actor, [each.document_id for each in corrections]).published()
        rows = documents.values_list("pk", "current", "current__record")
        version_ids, before = {pk: v for pk, v, _ in rows}, {pk: r for pk, _, r in rows if r}
        due = [c for c in corrections if before.get(c.document_id, c.record) != c.record]
        ids = [each.document_id for each in due]
        update_from(Version, [{"id": version_ids[pk], "record": record} for pk, record, _ in due])
        update_from(Document, [{"id": pk, "title": record.title} for pk, record, _ in due])
        Rendition.objects.filter(document__id__any=ids).delete()
        copy_in(Rendition, [{"document_id": pk, **rendition(record)} for pk, record, _ in due])
        keep_originals({version_ids[pk]: source for pk, _, source in due})
        for pk in ids:
            log.add(pk, Change.Kind.CORRECTED, replaced=before[pk])
        stamp(ids, log)
    return {pk: before[pk] for pk in ids}


def change_sets_of(actor: Actor, wanted: Mapping[int, Collection[int]]) -> dict[int, set[int]]:
    """Returns the sets that each was in, of those that changed."""
    with changelog.writing(actor) as log:
        before = sets_of(wanted)
        due = [pk for pk in wanted if set(wanted[pk]) != before[pk]]
        added: dict[int, set[int]] = defaultdict(set)
        for pk, authority_id in managed(actor, wanted).values_list("pk", "authority_id"):
            added[authority_id] |= set(wanted[pk]) - before[pk]
        for authority in Authority.objects.filter(pk__in=added):
            check_sets(authority, added[authority.pk])
        replace_memberships({pk: wanted[pk] for pk in due})
        for pk in due:
            log.add(pk, Change.Kind.SETS_CHANGED)
        stamp(due, log)
    return {pk: before[pk] for pk in due}


def sets_of(ids: Collection[int]) -> dict[int, set[int]]:
    found: dict[int, set[int]] = {pk: set() for pk in ids}
    for pk, set_id in Membership.objects.filter(document__id__any=ids).values_list(
        "document", "set"
    ):
        found[pk].add(set_id)
    return found


def managed(actor: Actor, ids: Collection[int]) -> DocumentQuerySet:
    documents = Document.objects.filter(id__any=ids)
    for authority_id in (
        () if actor.is_administrator else set(documents.values_list("authority", flat=True))
    ):
        actor.must_manage(authority_id)
    return documents


def replace_memberships(wanted: Mapping[int, Collection[int]]) -> None:
    Membership.objects.filter(document__id__any=wanted).delete()
    copy_in(
        Membership, [{"document_id": pk, "set_id": s} for pk in wanted for s in set(wanted[pk])]
    )


def stamp(ids: Collection[int], log: changelog.Writer) -> None:
    """What `revising` does for one."""
    is_public = Q(current__isnull=False, readers__contains=[PUBLIC])
    Document.objects.filter(id__any=ids).update(
        revision=F("revision") + 1,
        modified_at=log.now,
        datestamp=Case(When(is_public, then=Value(log.now)), default=F("datestamp")),
    )
