"""Invitations to edit or review, and their answers."""

import datetime

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.errors import Conflict, Invalid, NotAllowed
from apps.metadata.text import clean_line, clean_paragraphs
from apps.registry import mail
from apps.registry.actions.users import add_user
from apps.registry.actors import SYSTEM, Actor, actor_for
from apps.registry.models import User
from apps.review import letters
from apps.review.actions.steps import acting, record
from apps.review.authorship import seems_author
from apps.review.models import Assignment, Event, Paper, Role, Round, Section
from apps.review.standing import Standings

State = Assignment.State


def person_called(who: str, name: str = "") -> User:
    """By login or address. Someone without an account is a `User` that is not saved."""
    who = clean_line(who).lower()
    users = User.objects.filter(is_active=True, is_confirmed=True)
    if who and (user := users.filter(Q(username__iexact=who) | Q(email__iexact=who)).first()):
        return user
    try:
        validate_email(who)
    except ValidationError:
        raise Invalid(_("'%s' is neither a login nor an email address.") % who) from None
    return User(email=who, full_name=clean_line(name)[:200])


def appoint(
    actor: Actor,
    place: Paper | Section,
    role: Role,
    person: User,
    deadline: datetime.date | None = None,
    message: str = "",
    *,
    at_once: bool = False,
) -> Assignment:
    """`at_once`: one who has an account holds the role unless they decline it."""
    with acting(actor, place) as standings:
        standings.of(place).must_appoint(role)
        _must_be_ahead(deadline)
        made = Assignment(role=role, invited_by_id=actor.user_id, deadline=deadline)
        if person.pk:
            made.user = person
        else:
            made.name, made.email = person.full_name, person.email
        if isinstance(place, Paper):
            _put_on_paper(standings, made, place)
        else:
            made.section = place
        same = place.assignments.filter(role=role, round=made.round, state__in=Assignment.STANDING)
        if same.filter(Q(user=person.pk or 0) | Q(email=person.email) & ~Q(email="")).exists():
            raise Invalid(_("%s has been asked already.") % made)
        is_self = person.pk is not None and person.pk == actor.user_id
        made.state = State.ACCEPTED if is_self or (at_once and person.pk) else State.INVITED
        _invite(actor, made, message, by_mail=not is_self)
    return made


def _put_on_paper(standings: Standings, made: Assignment, paper: Paper) -> None:
    if _is_author(made.addressee, paper):
        raise Invalid(_("%s is an author of this paper, or has the name of one.") % made)
    made.paper = paper
    if made.role.reviews:
        if paper.status != Paper.Status.UNDER_REVIEW:
            raise Conflict(
                _("This paper is not under review. It is: %s.") % paper.get_status_display()
            )
        if standings.tree.status(paper.section_id) == Section.Status.CLOSED:
            raise Invalid(_("Its section is closed."))
        made.round = paper.rounds.exclude(sent_at=None).last()
        made.deadline = made.deadline or _usual_deadline(paper)


def _usual_deadline(paper: Paper) -> datetime.date:
    return timezone.localdate() + datetime.timedelta(days=paper.section.venue.review_days)


def _must_be_ahead(deadline: datetime.date | None) -> None:
    if deadline and deadline < timezone.localdate():
        raise Invalid(_("That deadline has passed."))


def _is_author(person: User, paper: Paper) -> bool:
    return seems_author(person, paper) or paper.conflicted.filter(pk=person.pk or 0).exists()


def _invite(actor: Actor, made: Assignment, message: str, *, by_mail: bool = True) -> None:
    made.save()
    _bar_from_own_papers(made)
    record(actor, made, Event.Kind.ASSIGNED)
    if by_mail:
        subject = _("invitation to review") if made.role.reviews else _("invitation to edit")
        asker = _("From %s.") % made.invited_by if made.invited_by else ""
        letters.to_assignee(
            made, subject, clean_paragraphs(message), asker, mail.gettext("Accept or decline here:")
        )


def invite_again(paper: Paper, revision: Round) -> None:
    """Those who reviewed the round before."""
    done = paper.assignments.filter(
        round__number=revision.number - 1, state=State.DONE, user__is_active=True
    )
    for old in done.exclude(user__in=paper.conflicted.all()):
        made = Assignment(
            role=old.role, paper=paper, round=revision, user=old.user, invited_by=old.invited_by
        )
        made.deadline = _usual_deadline(paper)
        _invite(SYSTEM, made, _("The paper that you reviewed has been revised."))


def accept(actor: Actor, invitation: Assignment) -> None:
    """The door has checked the link, if it was sent to someone without an account."""
    with acting(actor, invitation) as standings:
        user, paper = standings.user, invitation.paper
        if user is None or invitation.user_id not in (None, user.pk):
            raise NotAllowed(_("This invitation is for another account."))
        _must_be(invitation, State.INVITED)
        if paper and paper.submitter_id == user.pk:
            raise NotAllowed(_("Nobody reviews or edits their own paper."))
        same = invitation.place.assignments.filter(
            role=invitation.role, round=invitation.round, user=user
        )
        if same.filter(state__in=Assignment.STANDING).exclude(pk=invitation.pk).exists():
            raise Invalid(_("You have been asked for this already, under this account."))
        invitation.user, invitation.name, invitation.email = user, "", ""
        # It ends the invitation, or a reviewer could try one name after another.
        is_barred = paper is not None and _is_author(user, paper)
        invitation.state = State.DECLINED if is_barred else State.ACCEPTED
        invitation.save()
        _bar_from_own_papers(invitation)
        _tell_of_answer(
            actor, invitation, _("One of its authors, or a namesake.") if is_barred else ""
        )
    if is_barred:
        raise NotAllowed(_("Nobody reviews or edits their own paper."))


def _bar_from_own_papers(assignment: Assignment) -> None:
    """Of a section's new editor, who could otherwise get at them by a change of name."""
    if assignment.section and assignment.user and not assignment.role.reviews:
        papers = Paper.objects.filter(section__venue=assignment.section.venue_id)
        for each in papers.exclude(status=Paper.Status.DRAFT).select_related("submitter"):
            if seems_author(assignment.user, each):
                each.conflicted.add(assignment.user)


def join(invitation: Assignment, user: User, password: str) -> None:
    """Makes an account and accepts. That the invitation arrived confirms the address."""
    with acting(SYSTEM, invitation):
        _must_be(invitation, State.INVITED)
        if invitation.user_id:
            raise NotAllowed(_("This invitation is for an account that exists. Sign in."))
        user.email = invitation.email
        add_user(SYSTEM, user, password)
    accept(actor_for(user), invitation)


def decline(
    actor: Actor, assignment: Assignment, reason: str = "", *, by_link: bool = False
) -> Event:
    """Also after accepting."""
    with acting(actor, assignment) as standings:
        if not (by_link or assignment in standings.assignments):
            raise NotAllowed(_("This invitation is for another account."))
        _must_be(assignment, *([State.INVITED] if by_link else Assignment.OPEN))
        assignment.state = State.DECLINED
        assignment.save()
        return _tell_of_answer(Actor(assignment.user_id), assignment, reason)


def _tell_of_answer(actor: Actor, assignment: Assignment, reason: str) -> Event:
    kind = Event.Kind.ACCEPTED if assignment.state == State.ACCEPTED else Event.Kind.DECLINED
    event = record(actor, assignment, kind, reason)
    said = f"{assignment.role}: {assignment}"
    letters.to_editors(
        assignment.place, str(kind.label).lower(), said, event.note, but=assignment.user_id
    )
    return event


def revoke(actor: Actor, assignment: Assignment) -> Event:
    with acting(actor, assignment) as standings:
        standings.of(assignment.place).must_appoint(assignment.role)
        _must_be(assignment, *Assignment.OPEN)
        assignment.state = State.REVOKED
        assignment.save()
        letters.to_assignee(assignment, mail.gettext("you are no longer asked"))
        return record(actor, assignment, Event.Kind.REVOKED)


def extend(actor: Actor, assignment: Assignment, deadline: datetime.date) -> None:
    with acting(actor, assignment) as standings:
        standings.of(assignment.place).must_appoint(assignment.role)
        _must_be(assignment, *Assignment.OPEN)
        _must_be_ahead(deadline)
        assignment.deadline, assignment.reminded_on = deadline, timezone.localdate()
        assignment.save()
        record(actor, assignment, Event.Kind.EXTENDED, deadline.isoformat())
        letters.to_assignee(assignment, mail.gettext("a new deadline"))


def _must_be(assignment: Assignment, *states: str) -> None:
    if assignment.state not in states:
        raise Conflict(
            _("This invitation is no longer open. It is: %s.") % assignment.get_state_display()
        )
