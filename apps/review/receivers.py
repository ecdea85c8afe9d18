"""Someone who leaves takes their drafts and tasks with them. What they sent stays, unsigned."""

from typing import Any

from django.dispatch import receiver

from apps.registry.actions.users import user_leaving
from apps.registry.actors import Actor
from apps.registry.models import User
from apps.review import actions
from apps.review.actions.holding import let_go
from apps.review.models import Assignment, HeldFile, Paper, Review


@receiver(user_leaving)
def _leave(user: User, **_signal: Any) -> None:
    actor = Actor(user.pk)
    for paper in user.papers.filter(status__in=(Paper.Status.DRAFT, *Paper.UNDECIDED)):
        actions.withdraw(actor, paper)
    for each in user.assignments.filter(state__in=Assignment.OPEN):
        actions.decline(actor, each)
    drafts = Review.objects.filter(assignment__user=user, sent_at=None)
    let_go(HeldFile.objects.filter(review__in=drafts))
    drafts.delete()
