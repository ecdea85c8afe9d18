"""Ratings, histories, and the four kinds of recommendation."""

import itertools
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from django.db.models import QuerySet

from apps.community.models import Average, Companions, Interest, Rating, Reader, Visit
from apps.community.rounds import WEIGHT_OF_STARS
from apps.community.scoring import KEPT
from apps.core.errors import NotAllowed, NotReady
from apps.core.prepared import Given, prepared
from apps.index.hits import Hit, load_hits
from apps.index.queries import Search, search
from apps.index.similarity import likeness_to, similar_to
from apps.registry.actors import Actor, actor_for
from apps.registry.models import User
from apps.repository.models import Document
from apps.repository.queries.documents import catalogue

LIKED = 10  # documents from whose words a reader's taste is taken


def reader_of(actor: Actor, user: User) -> Reader:
    actor.must_be(user.pk)
    return Reader.objects.filter(user=user).first() or Reader(user=user)


def visits_open_to(actor: Actor) -> QuerySet[Visit]:
    return (
        Visit.objects.all()
        if actor.is_administrator
        else Visit.objects.filter(user=actor.user_id or 0)
    )


def ratings_open_to(actor: Actor) -> QuerySet[Rating]:
    """Who rated a document has read it, so a single rating is as private as a visit."""
    return (
        Rating.objects.all()
        if actor.is_administrator
        else Rating.objects.filter(user=actor.user_id or 0)
    )


def average_of(document: Document) -> Average:
    count, total, changed_at = next(iter(_averages(document.pk)), (0, 0, document.modified_at))
    return Average(document=document, count=count, total=total, changed_at=changed_at)


@prepared
def _averages() -> QuerySet[Any, Any]:
    return Average.objects.filter(document__id=Given()).values_list("count", "total", "changed_at")


def also_read(actor: Actor, document: Document) -> list[Hit]:
    return [hit for (ids,) in _companions(document.pk) for hit in _hits(actor, ids)]


@prepared
def _companions() -> QuerySet[Any, Any]:
    return Companions.objects.filter(document__id=Given()).values_list("ids")


def documents_for_document(actor: Actor, document: Document) -> list[Hit]:
    """Those that its readers opened, and then those with its words."""
    alike = (
        similar_to(actor, [document.pk], document.current.record, KEPT) if document.current else []
    )
    return _distinct([*also_read(actor, document), *alike])


def documents_for_person(actor: Actor, user: User) -> list[Hit]:
    """Those that like readers opened, and then those like what the user opened or deposited."""
    stored, own = reader_of(actor, user).suggested_ids, actor_for(user)
    visited = Visit.objects.filter(user=user).order_by("-at").values_list("document", flat=True)
    rated = dict(Rating.objects.filter(user=user).order_by("-at").values_list("document", "stars"))
    deposited = user.documents.order_by("-pk").values_list("pk", flat=True)[:KEPT]
    known = dict.fromkeys([*visited[:1000], *rated, *deposited])
    found = _hits(own, (pk for pk in stored if pk not in known))
    liked = (pk for pk in known if pk not in rated or rated[pk] in WEIGHT_OF_STARS)
    latest = catalogue(own).filter(id__any=list(itertools.islice(liked, LIKED)))
    if len(found) < KEPT and (
        records := [
            each.current.record for each in latest.select_related("current") if each.current
        ]
    ):
        with suppress(NotReady):
            found += search(own, Search(condition=likeness_to(records), limit=KEPT + LIKED)).hits
    return _distinct(each for each in found if each.number not in known)


def people_for_document(actor: Actor, document: Document) -> QuerySet[User]:
    """By name, since an order could tell who has read it."""
    interested = Interest.objects.filter(document=document.pk if document.is_public else 0).values(
        "user"
    )
    return _discoverable(actor).filter(pk__in=interested).order_by("full_name", "username")


def people_for_person(actor: Actor, user: User) -> list[User]:
    ids = reader_of(actor, user).peer_ids
    found = _discoverable(actor).filter(pk__in=Interest.objects.values("user")).in_bulk(ids)
    return [found[pk] for pk in ids if pk in found]


def _discoverable(actor: Actor) -> QuerySet[User]:
    if actor.user_id is None:
        raise NotAllowed("People are suggested only to those who are signed in.")
    willing = Reader.objects.filter(is_discoverable=True).values("user")
    return User.objects.filter(pk__in=willing, is_active=True)


def _hits(actor: Actor, ids: Iterable[int]) -> list[Hit]:
    return load_hits(actor, dict.fromkeys(ids, 0), None)


def _distinct(hits: Iterable[Hit]) -> list[Hit]:
    return list({hit.number: hit for hit in hits}.values())[:KEPT]
