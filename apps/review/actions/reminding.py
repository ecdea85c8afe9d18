"""Reminders of deadlines, and of invitations that have had no answer."""

import datetime

from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from apps.registry import mail
from apps.registry.actors import SYSTEM
from apps.review import letters
from apps.review.actions.steps import acting, record
from apps.review.models import Assignment, Event, Paper, Round, Section

DAYS_FROM_DEADLINE = (-3, 1, 8, 15)
DAYS_WITHOUT_ANSWER = 7


def send_reminders() -> None:
    today = timezone.localdate()
    with acting(SYSTEM) as standings:
        awaited = Assignment.objects.filter(state__in=Assignment.OPEN, reminded_on__lt=today)
        for each in awaited.select_related("paper", "role"):
            is_closed = (
                each.paper and standings.tree.status(each.paper.section_id) == Section.Status.CLOSED
            )
            if not is_closed and _is_due(_days_of(each), each.reminded_on, today):
                _remind(each, today)
        drafts = Round.objects.filter(sent_at=None, paper__status=Paper.Status.RESUBMIT)
        for draft in drafts.filter(reminded_on__lt=today):
            if draft.deadline and _is_due(_around(draft.deadline), draft.reminded_on, today):
                Round.objects.filter(pk=draft.pk).update(reminded_on=today)
                due = _("Due on %s.") % date_format(draft.deadline, "j F Y")
                letters.to_author(draft.paper, mail.gettext("a reminder of your revision"), due)
                record(SYSTEM, draft.paper, Event.Kind.REMINDED, due, Event.Audience.AUTHOR)


def _around(deadline: datetime.date) -> list[datetime.date]:
    last = datetime.date.max - datetime.timedelta(days=DAYS_FROM_DEADLINE[-1])
    return [min(deadline, last) + datetime.timedelta(days=each) for each in DAYS_FROM_DEADLINE]


def _days_of(assignment: Assignment) -> list[datetime.date]:
    is_undecided = assignment.paper is not None and assignment.paper.status in Paper.UNDECIDED
    days = _around(assignment.deadline) if assignment.deadline and is_undecided else []
    if assignment.state == Assignment.State.INVITED:
        days.append(
            timezone.localdate(assignment.created_at) + datetime.timedelta(DAYS_WITHOUT_ANSWER)
        )
    return days


def _is_due(days: list[datetime.date], last: datetime.date, today: datetime.date) -> bool:
    """Days that were missed make one reminder."""
    return any(last < each <= today for each in days)


def _remind(assignment: Assignment, today: datetime.date) -> None:
    if (
        assignment.is_overdue
        and assignment.deadline
        and assignment.reminded_on <= assignment.deadline
    ):
        letters.to_editors(assignment.place, mail.gettext("a review is overdue"), str(assignment))
    assignment.reminded_on = today
    assignment.save()
    letters.to_assignee(
        assignment, mail.gettext("overdue") if assignment.is_overdue else mail.gettext("a reminder")
    )
    record(SYSTEM, assignment, Event.Kind.REMINDED)
