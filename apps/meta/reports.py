"""What Meta does with a ServerBugReport."""

import datetime

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.meta.asking import greet
from apps.meta.models import Event, State
from apps.meta.queries import Map
from apps.meta.services import Kind
from apps.meta.setups import Instance
from apps.metadata.text import clean_line

FAILURES_TOLERATED, COUNTED_WITHIN = 2, datetime.timedelta(minutes=1)
EVENTS_KEPT = 50  # of each kind, for each instance


def report_failure(federation: Map, instance: Instance, cause: str) -> None:
    """From a service of this library that has just met it. With no Meta up, it is lost."""
    metas = map(federation.state_of, federation.setup.of(Kind.META))
    if federation.state_of(instance).demoted_at or all(s.condition == "down" for s in metas):
        return
    note(instance, Event.Kind.FAILED, cause)
    recent = Event.objects.filter(
        state=instance.name, kind=Event.Kind.FAILED, at__gte=timezone.now() - COUNTED_WITHIN
    )
    if recent.count() > FAILURES_TOLERATED:
        demote(instance, _("It failed several times within a minute."))


def report_from_outside(
    federation: Map, instance: Instance, text: str, user_id: int | None
) -> None:
    """Nobody's word is taken: Meta looks for itself."""
    note(instance, Event.Kind.REPORTED, text, user_id)
    if fault := greet(federation, [instance]).get(instance):
        demote(instance, str(fault))


@transaction.atomic
def demote(instance: Instance, cause: str) -> None:
    if State.objects.filter(pk=instance.name, demoted_at=None).update(demoted_at=timezone.now()):
        note(instance, Event.Kind.DEMOTED, cause)


@transaction.atomic
def restore(instance: Instance) -> None:
    if State.objects.filter(pk=instance.name).exclude(demoted_at=None).update(demoted_at=None):
        note(instance, Event.Kind.RESTORED, _("It answers again, and has caught up."))


@transaction.atomic
def note(instance: Instance, kind: Event.Kind, text: str, user_id: int | None = None) -> None:
    # Without a federation, or just after a change to it, the instance has no row.
    if state := State.objects.select_for_update(no_key=True).filter(pk=instance.name).first():
        state.events.create(kind=kind, text=clean_line(text)[:500], user_id=user_id)
        old = state.events.filter(kind=kind).order_by("-pk")[EVENTS_KEPT:]
        Event.objects.filter(pk__in=old.values("pk")).delete()
