import datetime
from collections.abc import Iterable
from typing import NamedTuple

from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext as _

from apps.alerts.models import Find, Topic
from apps.core.errors import NotFound
from apps.index.hits import Hit, load_hits
from apps.index.queries import numbers_found
from apps.mediator.questions import Question
from apps.meta.routing import routed
from apps.registry.actors import Actor, actor_for


class News(NamedTuple):
    total: int
    hits: list[tuple[Hit, datetime.datetime]]  # the newest, each with when it was found


def topics_of(user_id: int | None) -> QuerySet[Topic]:
    """With whether each has found anything since its page was last opened."""
    unseen = Find.objects.filter(topic=OuterRef("pk"), at__gt=OuterRef("seen_at"))
    own = Topic.objects.filter(user=user_id or 0).defer("earlier", "announced")
    return own.annotate(has_news=Exists(unseen)).order_by("label", "pk")


def find_topic(actor: Actor, code: str) -> Topic:
    """One's own or, for an administrator, anyone's."""
    same = Topic.objects.filter(code=code).select_related("user")
    if own := same.filter(user=actor.user_id or 0).first():
        return own
    if actor.is_administrator and len(others := list(same[:2])) == 1:
        return others[0]
    raise NotFound(_("You have no topic '%s'.") % code)


def question_of(topic: Topic) -> Question:
    return Question(tuple((name, value) for name, value in topic.pairs))


def matches(actor: Actor, topic: Topic, least: int = 0) -> set[int]:
    """What the search would show, from the library's own index, which alerts follow."""
    with routed(lambda: None):
        return numbers_found(actor, question_of(topic).meaning(actor).search, least)


def news_in(topic: Topic, finds: Iterable[Find], limit: int, offset: int = 0) -> News:
    """Only what the search would still show to its reader."""
    actor = actor_for(topic.user)
    found = {number: each.at for each in finds for number in each.documents}
    current = found.keys() & matches(actor, topic, min(found)) if found and actor.user_id else set()
    newest = sorted(current, key=lambda each: (found[each], each), reverse=True)[
        offset : offset + limit
    ]
    hits = load_hits(actor, dict.fromkeys(newest, 0), frozenset())
    return News(len(current), [(each, found[each.number]) for each in hits])
