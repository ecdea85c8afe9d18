"""Finding each topic's new matches. It follows the index, which follows the change log."""

import datetime
import functools
from collections.abc import Collection

from django.db import transaction
from django.utils import timezone

from apps.alerts import number_sets
from apps.alerts.models import Find, Topic
from apps.alerts.queries import matches
from apps.core.errors import Invalid, NotFound
from apps.registry.actors import Actor, actor_for
from apps.registry.models import User
from apps.repository.models import Change

FINDS_KEPT_FOR = datetime.timedelta(days=180)


def _changed(after: int, position: int) -> frozenset[int]:
    changes = Change.objects.filter(pk__gt=after, pk__lte=position)
    return frozenset(changes.values_list("document", flat=True))


def follow_to(position: int) -> None:
    """Each topic's finds are saved together with its place, so none is made twice."""
    behind = Topic.objects.filter(followed_to__lt=position)
    actor_of, changed_in = functools.cache(_actor_of), functools.lru_cache(maxsize=1)(_changed)
    for pk in list(behind.order_by("followed_to", "user", "pk").values_list("pk", flat=True)):
        with transaction.atomic():
            if topic := behind.select_for_update(no_key=True).filter(pk=pk).first():
                changed = changed_in(topic.followed_to, position)
                topic.followed_to = position
                _note(actor_of(topic.user_id), topic, number_sets.not_in(topic.earlier, changed))
    Find.objects.filter(at__lt=timezone.now() - FINDS_KEPT_FOR).delete()


def offer(numbers: Collection[int]) -> None:
    """These documents to every topic, even one that is newer than they are."""
    for pk in list(Topic.objects.order_by("pk").values_list("pk", flat=True)):
        with transaction.atomic():
            if topic := Topic.objects.select_for_update(no_key=True).filter(pk=pk).first():
                _note(_actor_of(topic.user_id), topic, numbers)


def _actor_of(user_id: int) -> Actor:
    return actor_for(User.objects.get(pk=user_id))


def _note(actor: Actor, topic: Topic, candidates: Collection[int]) -> None:
    changed = ["followed_to", "problem"]
    if actor.user_id and (unknown := number_sets.not_in(topic.announced, candidates)):
        try:
            new, topic.problem = matches(actor, topic, min(unknown)).intersection(unknown), ""
        except (Invalid, NotFound) as refusal:
            new, topic.problem = set(), str(refusal)
        if new:
            topic.finds.create(documents=sorted(new), awaits_mail=topic.mail != Topic.Mail.NEVER)
            topic.announced = number_sets.joined(topic.announced, new)
            changed.append("announced")
    topic.save(update_fields=changed)
