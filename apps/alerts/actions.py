"""A reader's changes to their topics."""

import re

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.alerts import number_sets
from apps.alerts.models import Topic, new_secret
from apps.alerts.queries import matches
from apps.core.errors import Invalid
from apps.index import checkpoint
from apps.index.engine import IndexUnavailable
from apps.index.wording import MAX_CHARACTERS
from apps.mediator.questions import Question
from apps.metadata.text import clean_line
from apps.registry.actors import Actor, actor_for
from apps.registry.models import User

MOST_TOPICS = 200  # of one reader


@transaction.atomic
def save_topic(actor: Actor, topic: Topic, question: Question | None = None) -> None:
    """With a new question, only what comes to match it from now on is announced."""
    actor.must_be(topic.user_id)
    User.objects.select_for_update(no_key=True).get(pk=topic.user_id)
    _check(topic)
    changed = ["label", "mail", "keywords"]
    if question is not None and (pairs := list(map(list, question.pairs))) != topic.pairs:
        if len(question.text) > MAX_CHARACTERS:
            raise Invalid(_("A topic may have %d characters.") % MAX_CHARACTERS)
        if (reached := checkpoint.load()) is None:
            raise IndexUnavailable
        topic.pairs, topic.followed_to, topic.problem = pairs, reached.cursor.position, ""
        topic.earlier = number_sets.joined(b"", matches(actor_for(topic.user), topic))
        changed += ["pairs", "followed_to", "problem", "earlier"]
    topic.save(update_fields=changed if topic.pk else None)
    if topic.mail == Topic.Mail.NEVER:
        topic.finds.update(awaits_mail=False)


def _check(topic: Topic) -> None:
    topic.label = clean_line(topic.label)
    if not 0 < len(topic.label) <= 200:
        raise Invalid(_("A topic needs a name of up to 200 characters."))
    if not re.fullmatch(r"[\w.-]{1,60}", topic.code, re.ASCII):
        raise Invalid(_("A topic's id may have up to 60 letters, digits, _, . and -."))
    if not topic.pk and Topic.objects.filter(user=topic.user_id).count() >= MOST_TOPICS:
        raise Invalid(_("You follow %d topics, which is the limit.") % MOST_TOPICS)


def delete_topic(actor: Actor, topic: Topic) -> None:
    actor.must_be(topic.user_id)
    topic.delete()


def mark_seen(actor: Actor, topic: Topic) -> None:
    actor.must_be(topic.user_id)
    Topic.objects.filter(pk=topic.pk).update(seen_at=timezone.now())


def renew_feed(actor: Actor, topic: Topic) -> None:
    """Its old address stops working."""
    actor.must_be(topic.user_id)
    Topic.objects.filter(pk=topic.pk).update(secret=new_secret())
