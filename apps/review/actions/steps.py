"""What the actions share."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.core.exceptions import ObjectDoesNotExist
from django.db import models, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.errors import Conflict
from apps.core.locks import Lock, lock_until_commit
from apps.metadata.text import clean_paragraphs
from apps.registry import mail
from apps.registry.actors import Actor
from apps.review import letters
from apps.review.models import Assignment, Event, Paper, Section
from apps.review.standing import Standings


@contextmanager
def acting(actor: Actor, *rows: models.Model) -> Iterator[Standings]:
    """Inside, the rows and the actor's standings are fresh, and stay so."""
    with transaction.atomic():
        lock_until_commit(Lock.REVIEW)
        try:
            for row in rows:
                row.refresh_from_db()
        except ObjectDoesNotExist:
            raise Conflict(_("That has just been deleted.")) from None
        yield Standings(actor)


def record(
    actor: Actor,
    about: Paper | Section | Assignment,
    kind: Event.Kind,
    note: str = "",
    audience: str = Event.Audience.EDITORS,
) -> Event:
    assignment, place = (about, about.place) if isinstance(about, Assignment) else (None, about)
    if isinstance(place, Paper) and audience == Event.Audience.ALL:
        Paper.objects.filter(pk=place.pk).update(changed_at=timezone.now())
    return place.events.create(
        assignment=assignment,
        kind=kind,
        audience=audience,
        user_id=actor.user_id,
        note=clean_paragraphs(note),
    )


def release_reviewers(paper: Paper, why: str) -> None:
    for each in paper.assignments.filter(role__reviews=True, state__in=Assignment.OPEN):
        each.state = Assignment.State.LAPSED
        each.save()
        letters.to_assignee(each, mail.gettext("your review is no longer needed"), why)
