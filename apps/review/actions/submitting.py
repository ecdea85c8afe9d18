"""What an author does."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import IO

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.errors import Conflict, Invalid, NotAllowed
from apps.metadata.record import Record
from apps.metadata.text import clean_paragraphs
from apps.registry import mail
from apps.registry.actors import SYSTEM, Actor
from apps.registry.models import User
from apps.repository.rules import check_file_type, check_record
from apps.review import letters
from apps.review.actions import holding
from apps.review.actions.appointing import invite_again
from apps.review.actions.steps import acting, record, release_reviewers
from apps.review.authorship import authors_named_in, seems_author
from apps.review.models import Assignment, Event, HeldFile, Paper, Round, Section
from apps.review.standing import Tree

MOST_DRAFTS = 20


class Revealing(Invalid):
    """It names its authors. That may be only a citation, so they can send it all the same."""


def begin(actor: Actor, section: Section) -> Paper:
    if actor.user_id is None:
        raise NotAllowed(_("Sign in to submit a paper."))
    with acting(actor, section) as standings:
        must_take_papers(standings.tree, section)
        if (
            Paper.objects.filter(submitter=actor.user_id, status=Paper.Status.DRAFT).count()
            >= MOST_DRAFTS
        ):
            raise Invalid(_("You have %d drafts already. Send or discard some.") % MOST_DRAFTS)
        paper = section.papers.create(
            submitter_id=actor.user_id, is_double_blind=section.venue.is_double_blind
        )
        paper.rounds.create(number=1)
    return paper


def must_take_papers(tree: Tree, section: Section) -> None:
    if tree.status(section.pk) != Section.Status.OPEN:
        raise Invalid(_("%s takes no new papers.") % tree.name(section.pk))


def draft_of(actor: Actor, paper: Paper) -> Round:
    if actor.user_id is None or actor.user_id != paper.submitter_id:
        raise NotAllowed(_("Only its author may do that."))
    draft = paper.rounds.filter(sent_at=None).first()
    if draft is None or paper.status not in (Paper.Status.DRAFT, Paper.Status.RESUBMIT):
        raise Conflict(
            _("This paper cannot be changed now. It is: %s.") % paper.get_status_display()
        )
    return draft


@contextmanager
def _drafting(actor: Actor, paper: Paper) -> Iterator[Round]:
    with acting(actor, paper):
        yield draft_of(actor, paper)


def save_draft(
    actor: Actor,
    paper: Paper,
    described: Record,
    addresses: Sequence[str] = (),
    response: str = "",
    elsewhere: str = "",
) -> None:
    with _drafting(actor, paper) as draft:
        draft.record, draft.author_addresses, draft.typed = described, list(addresses), {}
        draft.response, draft.elsewhere = clean_paragraphs(response), elsewhere
        draft.save()
        if paper.status == Paper.Status.DRAFT:
            paper.record = described
            paper.save()


def keep_typed(actor: Actor, paper: Paper, typed: dict[str, list[str]]) -> None:
    """What the form holds, while it is not yet a record."""
    with _drafting(actor, paper) as draft:
        draft.typed = typed
        draft.save()


def attach(actor: Actor, paper: Paper, content: IO[bytes], filename: str) -> None:
    draft_of(actor, paper)
    with (
        holding.taken_in(content, filename, is_blind=paper.is_double_blind) as held,
        _drafting(actor, paper) as draft,
    ):
        held.round = draft
        check_file_type(paper.section.venue.authority, held.filename, held.content_type)
        holding.keep(held)


def detach(actor: Actor, paper: Paper, number: int) -> None:
    with _drafting(actor, paper) as draft:
        holding.let_go(draft.files.filter(pk=number))


def send(actor: Actor, paper: Paper, *, despite_names: bool = False) -> None:
    if paper.is_double_blind and not despite_names:
        _must_not_name_authors(draft_of(actor, paper))
    with _drafting(actor, paper) as sent:
        _must_be_whole(paper, sent)
        sent.sent_at = timezone.now()
        sent.save()
        paper.status, paper.record = Paper.Status.UNDER_REVIEW, sent.record
        paper.author_addresses = sent.author_addresses
        paper.save()
        _bar_authors(paper)
        record(actor, paper, Event.Kind.SUBMITTED, _("Round %d") % sent.number, Event.Audience.ALL)
        letters.to_author(
            paper,
            mail.gettext("we have your paper"),
            mail.gettext("You will hear the editors' decision."),
        )
        letters.to_editors(
            paper,
            mail.gettext("a new paper") if sent.number == 1 else mail.gettext("a revised paper"),
        )
        invite_again(paper, sent)


def _must_be_whole(paper: Paper, draft: Round) -> None:
    tree = Tree()
    if draft.number == 1:
        must_take_papers(tree, paper.section)
    elif tree.status(paper.section_id) == Section.Status.CLOSED:
        raise Invalid(_("%s is closed. Ask its editors to open it.") % tree.name(paper.section_id))
    check_record(draft.record)
    if draft.typed:
        raise Invalid(_("The description is not finished."))
    if not draft.files.exists() and (paper.is_double_blind or not draft.elsewhere):
        raise Invalid(_("Attach the manuscript."))


def _must_not_name_authors(draft: Round) -> None:
    described = (*draft.record.titles, *draft.record.abstracts, *draft.record.subjects)
    texts = {
        _("the description"): " ".join(e.value for e in described),
        _("your response"): draft.response,
    }
    texts |= {f"'{each.filename}'": holding.words_of(each) for each in draft.files.all()}
    for place, said in texts.items():
        if names := list(authors_named_in(said, draft)):
            facts = {"place": place, "names": ", ".join(names)}
            raise Revealing(_("The review is double-blind, but %(place)s names %(names)s.") % facts)


def _bar_authors(paper: Paper) -> None:
    """A revision may have gained an author who had a part in its review."""
    involved = User.objects.filter(assignments__role__venue=paper.section.venue_id)
    people = (involved | User.objects.filter(is_superuser=True)).distinct()
    paper.conflicted.add(*(each for each in people if seems_author(each, paper)))
    for each in paper.assignments.filter(
        user__in=paper.conflicted.all(), state__in=Assignment.OPEN
    ):
        each.state = Assignment.State.REVOKED
        each.save()
        record(SYSTEM, each, Event.Kind.REVOKED, _("Now among its authors."))


def withdraw(actor: Actor, paper: Paper) -> None:
    """A draft is erased. What was sent stays in the venue's history."""
    with acting(actor, paper):
        if actor.user_id is None or actor.user_id != paper.submitter_id:
            raise NotAllowed(_("Only its author may do that."))
        if paper.status not in (Paper.Status.DRAFT, *Paper.UNDECIDED):
            raise Conflict(_("This paper is already: %s.") % paper.get_status_display())
        holding.let_go(HeldFile.objects.filter(round__paper=paper, round__sent_at=None))
        if paper.status == Paper.Status.DRAFT:
            paper.delete()
            return
        paper.rounds.filter(sent_at=None).delete()
        paper.status = Paper.Status.WITHDRAWN
        paper.save()
        record(actor, paper, Event.Kind.WITHDRAWN, audience=Event.Audience.ALL)
        release_reviewers(paper, mail.gettext("The paper was withdrawn."))
        letters.to_editors(paper, mail.gettext("a paper was withdrawn"))
