"""The mail of peer review.

A subject to a reviewer never names the paper: administrators see the subjects of undelivered mail,
and one of them may be its author.
"""

from collections.abc import Iterable

from django.utils.formats import date_format
from django.utils.translation import gettext as _
from msgspec import Struct

from apps.core.tokens import seal
from apps.registry.mail import in_the_librarys_language, write_to
from apps.registry.models import User
from apps.review.authorship import seems_author
from apps.review.models import Assignment, Paper, Section
from apps.review.standing import Tree, editors_of


class Invitation(Struct, frozen=True, array_like=True):
    assignment_id: int
    made: float  # so that it names nothing in a library that was restored to an earlier day


def path_of(assignment: Assignment) -> str:
    """While it is open, whoever has an invitation's address can answer it."""
    if assignment.state != Assignment.State.INVITED:
        return assignment.place.get_absolute_url()
    return (
        f"/review/invitations/{seal(Invitation(assignment.pk, assignment.created_at.timestamp()))}"
    )


@in_the_librarys_language()
def to_assignee(assignment: Assignment, subject: str, *text: str) -> None:
    is_open, deadline = assignment.state in Assignment.STANDING, assignment.deadline
    facts = f"{assignment.role}: {assignment.place}"
    if deadline and assignment.state in Assignment.OPEN:
        facts += "\n" + _("Due on %s.") % date_format(deadline, "j F Y")
    path = path_of(assignment) if is_open else ""
    _write([assignment.addressee], f"{assignment.role.venue}: {subject}", [facts, *text], path)


def to_author(paper: Paper, subject: str, *text: str) -> None:
    people = [paper.submitter] if paper.submitter else []
    _write(
        people, f"{paper.section.venue}: {subject}", [str(paper), *text], paper.get_absolute_url()
    )


def to_editors(place: Paper | Section, subject: str, *text: str, but: int | None = None) -> None:
    """Only the nearest are troubled. With none, the library's administrators are."""
    paper = place if isinstance(place, Paper) else None
    people = [each.addressee for each in next(iter(editors_of(place, Tree())), [])]
    if not people:
        overseers = User.objects.filter(is_superuser=True, is_active=True)
        if paper:
            reviewers = (
                paper.assignments.filter(role__reviews=True).exclude(user=None).values("user")
            )
            overseers = overseers.exclude(pk__in=paper.conflicted.all()).exclude(pk__in=reviewers)
        people = [each for each in overseers if not (paper and seems_author(each, paper))]
    venue = place.section.venue if isinstance(place, Paper) else place.venue
    others = {each for each in people if each.pk != but}
    _write(others, f"{venue}: {subject}", [str(place), *text], place.get_absolute_url())


def _write(people: Iterable[User], subject: str, text: list[str], path: str) -> None:
    write_to(people, subject, "\n\n".join(filter(None, text)), path)
