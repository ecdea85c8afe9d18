"""Working out all recommendations afresh, whenever someone has read, rated or cleared."""

import datetime
import functools
import itertools
from collections import defaultdict
from collections.abc import Mapping

from django.db import transaction
from django.db.models import F, Window
from django.db.models.functions import RowNumber
from django.utils import timezone

from apps.community import scoring
from apps.community.models import Companions, Interest, Rating, Reader, Round, Visit
from apps.community.scoring import History, Scores
from apps.core.bulk import copy_in, update_from
from apps.core.errors import NotReady
from apps.core.locks import Lock, lock_until_commit, session_lock
from apps.index.similarity import similar_to
from apps.registry.actors import STRANGER
from apps.registry.models import User
from apps.repository.queries.documents import catalogue

LATEST = 200  # of a reader's visits, and of their ratings
WEIGHT_OF_STARS = {3: 1.0, 4: 1.5, 5: 2.0}  # a visit weighs 1, and a dislike takes it away
INTERESTS_FROM, ALIKE = 30, 8
REST = 20  # times as long as the last round took


def make_round() -> None:
    with session_lock(Lock.RECOMMENDING, wait=False) as taken:
        began = timezone.now()
        due = Round.objects.filter(rests_until__lte=began, asked__gt=F("served")).first()
        if not (taken and due):
            return
        try:
            _work_out(began)
        except NotReady:  # the index, which the next round will find
            return
        now = timezone.now()
        Round.objects.update(served=due.asked, rests_until=now + REST * (now - began))


def _work_out(began: datetime.datetime) -> None:
    histories = _histories()
    related = scoring.companions(histories.values())
    interests = _interests(histories, related)
    peers = dict(scoring.peers(histories, interests))
    suggested = {user: scoring.suggestions(each, related) for user, each in histories.items()}
    with transaction.atomic():
        lock_until_commit(Lock.HISTORIES)
        # Whoever has cleared their history or left since must not have it brought back.
        stale = Reader.objects.filter(cleared_at__gte=began).values("user")
        users = list(
            User.objects.filter(id__any=histories)
            .exclude(pk__in=stale)
            .values_list("pk", flat=True)
        )
        Companions.objects.all().delete()
        copy_in(
            Companions, [{"document_id": pk, "ids": list(each)} for pk, each in related.items()]
        )
        Reader.objects.bulk_create([Reader(user_id=pk) for pk in users], ignore_conflicts=True)
        Reader.objects.exclude(user__id__any=users).update(suggested_ids=[], peer_ids=[])
        rows = [{"user_id": u, "suggested_ids": suggested[u], "peer_ids": peers[u]} for u in users]
        update_from(Reader, rows)
        willing = Reader.objects.filter(user__id__any=users, is_discoverable=True)
        Interest.objects.all().delete()
        pairs = ((r.user_id, pk) for r in willing for pk in interests.get(r.user_id, ()))
        copy_in(Interest, [{"user_id": user, "document_id": pk} for user, pk in pairs])


def _histories() -> dict[int, dict[int, float]]:
    """The latest first."""
    place = Window(RowNumber(), partition_by=F("user"), order_by="-at")
    found = defaultdict[int, dict[int, float]](dict)
    visits = Visit.objects.annotate(place=place).filter(place__lte=LATEST).order_by("-at")
    for user, document in visits.values_list("user", "document").iterator():
        found[user][document] = 1
    ratings = Rating.objects.annotate(place=place).filter(place__lte=LATEST).order_by("-at")
    for user, document, stars in ratings.values_list("user", "document", "stars").iterator():
        if stars in WEIGHT_OF_STARS:
            found[user][document] = WEIGHT_OF_STARS[stars]
        else:
            found[user].pop(document, None)
    return dict(found)


def _interests(
    histories: Mapping[int, History], related: Mapping[int, Scores]
) -> dict[int, set[int]]:
    """What each opened is lost among documents like it, so that no one of them is proof."""

    @functools.cache
    def around(pk: int) -> set[int]:
        record = catalogue(STRANGER).filter(pk=pk).values_list("current__record", flat=True).first()
        if record is None:
            return set()
        alike = (hit.number for hit in similar_to(STRANGER, [pk], record, ALIKE))
        return {pk, *alike, *itertools.islice(related.get(pk, ()), ALIKE)}

    willing = Reader.objects.filter(is_discoverable=True).values_list("user", flat=True)
    return {
        user: set().union(*map(around, itertools.islice(histories.get(user, ()), INTERESTS_FROM)))
        for user in willing
    }
