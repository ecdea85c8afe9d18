"""Each collection's documents as rows, for OAI-PMH. They follow the index, which follows the log.

A document that joins or leaves gets a new datestamp then, so no harvester can miss it.
"""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet

from apps.collection.models import Collection, Member
from apps.core.bulk import copy_in
from apps.core.locks import Lock, lock_until_commit
from apps.index import checkpoint
from apps.index.conditions import Condition, Has, any_of
from apps.index.engine import IndexUnavailable
from apps.index.queries import numbers_matching
from apps.registry.actors import SYSTEM
from apps.repository.actions.revising import restamp
from apps.repository.changelog import Cursor
from apps.repository.models import Change
from apps.repository.models.documents import DocumentQuerySet

MOST_ASKED_BY_NUMBER = 500


def behind(position: int) -> QuerySet[Collection]:
    return Collection.objects.filter(Q(followed_to=None) | Q(followed_to__lt=position), set=None)


def pending() -> int:
    return behind(Cursor.at_end().position).count()


def catch_up() -> None:
    reached = checkpoint.load()
    if reached and reached.cursor.is_in_log():
        with suppress(IndexUnavailable):
            while _follow_one(reached.cursor.position):
                pass


@transaction.atomic
def _follow_one(position: int) -> bool:
    lock_until_commit(Lock.COLLECTIONS)
    if (collection := behind(position).first()) is None:
        return False
    held = collection.members.all()
    within: tuple[Condition, ...] = (collection.resolved,)
    if collection.followed_to is not None:
        changes = Change.objects.filter(pk__gt=collection.followed_to, pk__lte=position)
        changed = list(changes.values_list("document", flat=True)[: MOST_ASKED_BY_NUMBER + 1])
        if len(changed) <= MOST_ASKED_BY_NUMBER:
            held = held.filter(document__in=changed)
            within += (any_of(Has("number", str(pk)) for pk in changed),)
    matching = numbers_matching(SYSTEM, within)
    current = dict(held.values_list("document", "document__current"))
    joined = matching - current.keys()
    # A withdrawn one stays, so that harvesters of the set hear of its deletion.
    left = {pk for pk, version in current.items() if version and pk not in matching}
    if joined or left:
        restamp(SYSTEM, joined | left)
        held.filter(document__id__any=left).delete()
        copy_in(Member, [{"collection_id": collection.pk, "document_id": pk} for pk in joined])
    Collection.objects.filter(pk=collection.pk).update(followed_to=position)
    return True


def among(documents: DocumentQuerySet, spec: str) -> DocumentQuerySet:
    rows = Member.objects.filter(collection__spec=spec, document=OuterRef("pk"))
    return documents.filter(Exists(rows))


def set_specs_of(ids: Sequence[int]) -> dict[int, list[str]]:
    specs = dict(Collection.objects.filter(set=None).values_list("pk", "spec"))
    found: dict[int, list[str]] = defaultdict(list)
    if specs:
        rows = Member.objects.filter(document__id__any=ids).order_by("collection")
        for document_id, collection_id in rows.values_list("document", "collection"):
            found[document_id] += [specs[collection_id]] if collection_id in specs else []
    return found
