"""Rating, and keeping or clearing a reading history."""

import datetime
from collections.abc import Collection, Iterable
from typing import Any

from django.db import transaction
from django.db.models import Count, F, Q, Sum
from django.utils import timezone
from django.utils.translation import gettext as _
from msgspec import Struct

from apps.community.models import STARS, Average, Interest, Rating, Reader, Round, Visit
from apps.core.buffers import Buffer
from apps.core.errors import Invalid, NotAllowed, NotFound
from apps.core.locks import Lock, lock_until_commit
from apps.registry.actors import Actor
from apps.registry.models import User
from apps.repository import changelog
from apps.repository.models import Document
from apps.repository.queries.documents import catalogue


class Opened(Struct, frozen=True, array_like=True):
    user_id: int
    document_id: int
    at: datetime.datetime


_OPENED = Buffer(Opened)


def rate(actor: Actor, document: Document, stars: int | None) -> None:
    """None takes the actor's rating back."""
    if actor.user_id is None:
        raise NotAllowed(_("Sign in to rate a document."))
    if stars is not None and stars not in STARS:
        raise Invalid(_("A rating is a whole number from 1 to 5."))
    with changelog.writing(actor) as log:  # so that harvesters of averages miss nothing
        own: dict[str, Any] = {"user_id": actor.user_id, "document": document}
        if stars is None:
            Rating.objects.filter(**own).delete()
        else:
            _must_be_in_catalogue(actor, document)
            Rating.objects.update_or_create(**own, defaults={"stars": stars, "at": log.now})
        recount([document.pk], log.now)


def recount(document_ids: Collection[int], now: datetime.datetime) -> None:
    ratings = Rating.objects.filter(document__id__any=document_ids).values_list("document")
    sums = ratings.annotate(Count("pk"), Sum("stars"))
    Average.objects.filter(document__id__any=document_ids).update(count=0, total=0, changed_at=now)
    Average.objects.bulk_create(
        [
            Average(document_id=pk, count=count, total=total, changed_at=now)
            for pk, count, total in sums
        ],
        update_conflicts=True,
        unique_fields=["document"],
        update_fields=["count", "total"],
    )
    ask_for_round()


def notice_visit(actor: Actor, document: Document) -> None:
    """The worker writes it down later."""
    if actor.user_id is not None:
        _OPENED.add(Opened(actor.user_id, document.pk, timezone.now()))


def record_visit(actor: Actor, user: User, document: Document) -> None:
    actor.must_be(user.pk)
    _must_be_in_catalogue(actor, document)
    keep_visits([Opened(user.pk, document.pk, timezone.now())])


def keep_noticed_visits() -> None:
    for batch in _OPENED.batches():
        keep_visits(batch)


@transaction.atomic
def keep_visits(visits: Iterable[Opened]) -> None:
    lock_until_commit(Lock.HISTORIES)
    latest = {(each.user_id, each.document_id): each.at for each in visits}
    users = set(User.objects.filter(id__any={u for u, _d in latest}).values_list("pk", flat=True))
    documents = Document.objects.published().filter(id__any={d for _u, d in latest})
    present = set(documents.values_list("pk", flat=True))
    choices = Reader.objects.in_bulk(users)

    def is_wanted(user_id: int, at: datetime.datetime) -> bool:
        reader = choices.get(user_id) or Reader()
        return reader.keeps_history and (reader.cleared_at is None or reader.cleared_at < at)

    rows = [
        Visit(user_id=user_id, document_id=document_id, at=at)
        for (user_id, document_id), at in latest.items()
        if user_id in users and document_id in present and is_wanted(user_id, at)
    ]
    Visit.objects.bulk_create(
        rows, update_conflicts=True, unique_fields=["user", "document"], update_fields=["at"]
    )
    if rows:
        ask_for_round()


@transaction.atomic
def choose(actor: Actor, user: User, *, keeps_history: bool, is_discoverable: bool) -> None:
    """Only the reader, since it is consent."""
    if actor.user_id != user.pk:
        raise NotAllowed(_("Only the reader may choose that."))
    lock_until_commit(Lock.HISTORIES)
    choices = {"keeps_history": keeps_history, "is_discoverable": is_discoverable}
    Reader.objects.update_or_create(user=user, defaults=choices)
    if not is_discoverable:
        Interest.objects.filter(user=user).delete()
    ask_for_round()


def clear_history(actor: Actor, user: User, *, with_ratings: bool = False) -> None:
    actor.must_be(user.pk)
    with changelog.writing(actor) as log:
        _forget(user, Q())
        if with_ratings:
            ratings = Rating.objects.filter(user=user)
            rated = list(ratings.values_list("document", flat=True))
            ratings.delete()
            recount(rated, log.now)


@transaction.atomic
def forget_visit(actor: Actor, user: User, handle: str) -> None:
    actor.must_be(user.pk)
    keep_noticed_visits()  # or the others would go with it
    _forget(user, Q(document__in=Document.objects.with_handle(handle)))


def _forget(user: User, visits: Q) -> None:
    """With all that was worked out from them, and any that are still on their way."""
    lock_until_commit(Lock.HISTORIES)
    Visit.objects.filter(visits, user=user).delete()
    Interest.objects.filter(user=user).delete()
    nothing = {"cleared_at": timezone.now(), "suggested_ids": [], "peer_ids": []}
    Reader.objects.update_or_create(user=user, defaults=nothing)
    ask_for_round()


def ask_for_round() -> None:
    lock_until_commit(Lock.HISTORIES)
    if not Round.objects.update(asked=F("asked") + 1):
        Round.objects.create()


def _must_be_in_catalogue(actor: Actor, document: Document) -> None:
    if not catalogue(actor).filter(pk=document.pk).exists():
        raise NotFound(_("There is no document %s.") % document.handle)
