"""An editor's decision, and notes on a paper."""

import datetime

from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from msgspec import structs

from apps.core.errors import Conflict, Invalid, NotAllowed
from apps.libmgt import actions as libmgt
from apps.libmgt.models import Request
from apps.metadata.dates import Date
from apps.metadata.text import clean_paragraphs, is_legible
from apps.registry import mail
from apps.registry.actors import Actor
from apps.repository.access import OPEN
from apps.repository.drafts import Draft, view_of_file
from apps.review import letters
from apps.review.actions.steps import acting, record, release_reviewers
from apps.review.models import Assignment, Event, Paper, Round
from apps.review.standing import Standing

Status, Audience = Paper.Status, Event.Audience
DECISIONS = (Status.ACCEPTED, Status.RESUBMIT, Status.REJECTED)


def decide(
    actor: Actor, paper: Paper, decision: str, letter: str = "", number: int | None = None
) -> Event:
    """It shows the author the reviews. `number` is the undecided round that the editor saw.

    Without one, a paper whose revision is awaited can be rejected too.
    """
    with acting(actor, paper) as standings:
        _must_decide(standings.on_paper(paper))
        last = paper.rounds.exclude(sent_at=None).latest("number")
        is_given_up = (paper.status, decision, number) == (Status.RESUBMIT, Status.REJECTED, None)
        if not (paper.status == Status.UNDER_REVIEW or is_given_up) or number not in (
            None,
            last.number,
        ):
            raise Conflict(
                _("Someone has acted on this paper already. It is: %s.")
                % paper.get_status_display()
            )
        if decision not in DECISIONS:
            raise Invalid(_("A decision is one of: %s.") % ", ".join(DECISIONS))
        letter = clean_paragraphs(letter)
        paper.status = last.decision = decision
        _replace_letter(actor, last, letter)
        last.save()
        with mail.in_the_librarys_language():
            sequel = _follow_up(paper, last)
        paper.save()
        with mail.in_the_librarys_language():
            said = paper.get_status_display()
        letters.to_author(
            paper,
            mail.gettext("decision: %s") % said.lower(),
            letter,
            sequel,
            mail.gettext("The reviews are here:"),
        )
        release_reviewers(paper, mail.gettext("The editors have decided. Thank you."))
        for each in last.assignments.filter(state=Assignment.State.DONE):
            letters.to_assignee(each, mail.gettext("the editors have decided"), said)
        return record(actor, paper, Event.Kind.DECIDED, said, Audience.ALL)


def _replace_letter(actor: Actor, of: Round, letter: str) -> None:
    if of.letter:
        record(
            actor,
            of.paper,
            Event.Kind.NOTE,
            _("The earlier letter: %s") % of.letter,
            Audience.AUTHOR,
        )
    of.letter = letter


def _follow_up(paper: Paper, last: Round) -> str:
    """Returns what the author is to know of it."""
    if paper.status == Status.RESUBMIT:
        deadline = timezone.localdate() + datetime.timedelta(days=paper.section.venue.revision_days)
        so_far = {"record": last.record, "author_addresses": last.author_addresses}
        paper.rounds.get_or_create(
            number=last.number + 1, defaults={**so_far, "deadline": deadline}
        )
        return _("Please send the revision by %s.") % date_format(deadline, "j F Y")
    if paper.status == Status.ACCEPTED:
        paper.deposit = _deposit(paper, last)
        return _(
            "It is now your deposit, and waits for a librarian's approval. To put a final copy in "
            "its place, take it back under “Deposit”."
        )
    return ""


def _deposit(paper: Paper, last: Round) -> Request:
    venue, today = paper.section.venue, timezone.localdate()
    described = structs.replace(
        last.record,
        container=last.record.container or venue.title,
        issued=last.record.issued or Date(today.year, today.month, today.day),
    )
    views = tuple(
        view_of_file(n, each.upload, OPEN) for n, each in enumerate(last.files.all(), start=1)
    )
    draft = Draft(described, views, OPEN, (venue.set_id,) if venue.set_id else ())
    # Acceptance is the author's right to this one deposit.
    author = Actor(paper.submitter_id, submitter_of=frozenset([venue.authority_id]))
    return libmgt.submit(author, venue.authority, draft)


def reopen(actor: Actor, paper: Paper) -> Event:
    """Takes back a rejection, or a request for revision. The author's draft is kept."""
    with acting(actor, paper) as standings:
        _must_decide(standings.on_paper(paper))
        if paper.status not in (Status.REJECTED, Status.RESUBMIT) or paper.submitter is None:
            raise Conflict(
                _("This paper cannot be reopened. It is: %s.") % paper.get_status_display()
            )
        last = paper.rounds.exclude(sent_at=None).latest("number")
        paper.status, last.decision = Status.UNDER_REVIEW, ""
        _replace_letter(actor, last, "")
        paper.save()
        last.save()
        letters.to_author(paper, mail.gettext("your paper is under review again"))
        return record(actor, paper, Event.Kind.REOPENED, audience=Audience.ALL)


def _must_decide(standing: Standing) -> None:
    if not standing.may_decide:
        raise NotAllowed(_("Your role does not decide on this paper."))


def audiences_of(standing: Standing) -> list[Event.Audience]:
    """Authors and reviewers write only to the editors."""
    if standing.is_editor:
        return [Audience.EDITORS, Audience.AUTHOR, Audience.REVIEWERS]
    return [Audience.EDITORS] if standing.is_involved else []


def add_note(actor: Actor, paper: Paper, text: str, audience: str = Audience.EDITORS) -> Event:
    with acting(actor, paper) as standings:
        if audience not in audiences_of(standings.on_paper(paper)) or paper.status == Status.DRAFT:
            raise NotAllowed(_("You cannot write to those people about this paper."))
        if not is_legible(text := clean_paragraphs(text)):
            raise Invalid(_("The note is empty."))
        letters.to_editors(paper, mail.gettext("a note"), text, but=actor.user_id)
        if audience == Audience.AUTHOR:
            letters.to_author(paper, mail.gettext("a note from the editors"), text)
        if audience == Audience.REVIEWERS:
            at_work = paper.assignments.filter(
                role__reviews=True, state__in=(Assignment.State.ACCEPTED, Assignment.State.DONE)
            )
            for each in {each.user_id: each for each in at_work}.values():
                letters.to_assignee(each, mail.gettext("a note from the editors"), text)
        return record(actor, paper, Event.Kind.NOTE, text, audience)
