"""Writing a review. Its draft is its writer's alone."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import IO

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.errors import Conflict, Invalid, NotAllowed
from apps.metadata.text import clean_paragraphs
from apps.registry import mail
from apps.registry.actors import Actor
from apps.review import letters
from apps.review.actions import holding
from apps.review.actions.steps import acting, record
from apps.review.models import Answer, Assignment, Event, Paper, Question, Review, Section
from apps.review.standing import Standings, Tree


@dataclass(frozen=True)
class Opinion:
    recommendation: str = ""
    comments: str = ""
    confidential: str = ""
    answers: Mapping[int, str] = field(default_factory=dict)  # by the question's id
    elsewhere: str = ""


def questions_for(tree: Tree, paper: Paper) -> list[Question]:
    form = tree.form(paper.section_id)
    return list(form.questions.all()) if form else []


def task_of(standings: Standings, paper: Paper) -> Assignment | None:
    own = standings.on_paper(paper).reviews
    return next((each for each in own if each.state == Assignment.State.ACCEPTED), None)


def _awaited(standings: Standings, paper: Paper) -> Assignment:
    if (task := task_of(standings, paper)) is None:
        raise NotAllowed(_("No review of this paper is awaited from you."))
    return task


@contextmanager
def _writing(actor: Actor, paper: Paper) -> Iterator[Review]:
    with acting(actor, paper) as standings:
        yield Review.objects.get_or_create(assignment=_awaited(standings, paper))[0]


def save_review(actor: Actor, paper: Paper, opinion: Opinion) -> None:
    if opinion.recommendation not in ("", *Review.Recommendation.values):
        raise Invalid(
            _("A recommendation is one of: %s.") % ", ".join(Review.Recommendation.values)
        )
    with _writing(actor, paper) as review:
        review.recommendation, review.elsewhere = opinion.recommendation, opinion.elsewhere
        review.comments = clean_paragraphs(opinion.comments)
        review.confidential = clean_paragraphs(opinion.confidential)
        review.answers = tuple(
            _answer(q, opinion.answers.get(q.pk, "")) for q in questions_for(Tree(), paper)
        )
        review.save()


def _answer(question: Question, given: str) -> Answer:
    value = clean_paragraphs(given)
    if value and question.options and value not in question.options:
        facts = {"question": question, "options": ", ".join(question.options)}
        raise Invalid(_("The answer to “%(question)s” is one of: %(options)s.") % facts)
    return Answer(question.pk, question.label, value, question.is_confidential)


def attach_to_review(actor: Actor, paper: Paper, content: IO[bytes], filename: str) -> None:
    _awaited(Standings(actor), paper)  # before any work is done on the file
    with (
        holding.taken_in(content, filename, is_blind=True) as held,
        _writing(actor, paper) as review,
    ):
        held.review = review
        holding.keep(held)


def detach_from_review(actor: Actor, paper: Paper, number: int) -> None:
    with _writing(actor, paper) as review:
        holding.let_go(review.files.filter(pk=number))


def send_review(actor: Actor, paper: Paper) -> Review:
    with _writing(actor, paper) as review:
        tree, task = Tree(), review.assignment
        if tree.status(paper.section_id) == Section.Status.CLOSED:
            raise Conflict(_("Its section is closed, and takes no more reviews."))
        if not review.elsewhere and (missing := list(_missing(review, questions_for(tree, paper)))):
            raise Invalid(_("The review still needs: %s.") % "; ".join(missing))
        review.sent_at, task.state = timezone.now(), Assignment.State.DONE
        review.save()
        task.save()
        record(actor, task, Event.Kind.REVIEWED)
        awaited = paper.assignments.filter(round=task.round, state__in=Assignment.OPEN).count()
        letters.to_editors(
            paper,
            mail.gettext("a review has come"),
            mail.gettext("Still awaited: %d.") % awaited,
            but=actor.user_id,
        )
        letters.to_assignee(task, mail.gettext("thank you for your review"))
    return review


def _missing(review: Review, questions: list[Question]) -> Iterator[str]:
    answered = {each.question_id for each in review.answers if each.value}
    yield from (each.label for each in questions if each.is_required and each.pk not in answered)
    if not (review.comments or review.files.exists()):
        yield _("comments for the author")
    if not review.recommendation:
        yield _("a recommendation")
