"""A paper as one person may see it. Doors render only this, so blindness is decided once."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from django.utils.translation import gettext as _

from apps.core.errors import NotFound
from apps.metadata.record import Record
from apps.registry.models import User
from apps.repository.drafts import Upload
from apps.review.models import Answer, Assignment, Event, Paper, Review, Round
from apps.review.standing import Standing, Standings, editors_of


class SeenFile(NamedTuple):
    number: int
    upload: Upload


@dataclass(frozen=True)
class SeenReview:
    number: int
    reviewer: str  # "Reviewer 2"
    assignment: Assignment | None  # for those who may know who wrote it
    recommendation: str
    answers: list[Answer]
    comments: str
    confidential: str
    elsewhere: str
    files: list[SeenFile]


@dataclass(frozen=True)
class SeenRound:
    number: int
    sent_at: datetime.datetime
    record: Record
    response: str
    elsewhere: str
    files: list[SeenFile]
    reviews: list[SeenReview]
    decision: str
    letter: str

    @property
    def decision_in_words(self) -> str:
        return str(Paper.Status(self.decision).label) if self.decision else ""


class SeenEvent(NamedTuple):
    event: Event
    who: str


def find_paper(standings: Standings, pk: int) -> Paper:
    paper = Paper.objects.select_related("submitter", "section__venue").filter(pk=pk).first()
    if paper is None or not standings.on_paper(paper).is_involved:
        raise NotFound(_("There is no such paper, or you have no part in it."))
    return paper


def blinded(record: Record) -> Record:
    """What is listed here, and not whatever is left when the names are taken out."""
    kept = ("titles", "abstracts", "subjects", "type", "languages")
    return Record(**{name: getattr(record, name) for name in kept})


class Sight:
    def __init__(self, standings: Standings, paper: Paper) -> None:
        self._paper, self._user_id = paper, standings.actor.user_id
        self.standing: Standing = standings.on_paper(paper)
        if not self.standing.is_involved:
            raise NotFound(_("There is no such paper, or you have no part in it."))
        self._is_reviewer_only = not (self.standing.is_editor or self.standing.is_author)
        self._is_blind = self._is_reviewer_only and paper.is_double_blind
        self._all = list(paper.assignments.select_related("user", "role", "round", "review"))
        self.submitter: User | None = None if self._is_blind else paper.submitter
        self.editors = [each for level in editors_of(paper, standings.tree) for each in level]
        self.assignments = [each for each in self._all if self._may_know(each)]
        self.rounds = list(self._rounds())

    def file(self, number: int) -> Upload:
        for seen in self.rounds:
            files = dict([*seen.files, *(each for review in seen.reviews for each in review.files)])
            if number in files:
                return files[number]
        raise NotFound(_("There is no such file, or it is not open to you."))

    def events(self) -> list[SeenEvent]:
        standing, audiences = self.standing, {Event.Audience.ALL}
        audiences |= {Event.Audience.AUTHOR} if standing.is_author else set()
        audiences |= {Event.Audience.REVIEWERS} if standing.reviews else set()
        return [
            SeenEvent(each, self._name_of(each))
            for each in self._paper.events.select_related(
                "user", "assignment__user", "assignment__role"
            )
            if standing.is_editor
            or each.audience in audiences
            or each.user_id == self._user_id
            or (each.assignment and self._may_know(each.assignment))
        ]

    def _may_know(self, assignment: Assignment) -> bool:
        return self.standing.is_editor or (
            not self.standing.is_author and assignment.user_id == self._user_id
        )

    def _name_of(self, event: Event) -> str:
        if self._is_blind and event.user_id == self._paper.submitter_id:
            return _("The author") if event.user_id else ""
        return str(event.user or "")

    def _rounds(self) -> Iterator[SeenRound]:
        sent = self._paper.rounds.exclude(sent_at=None).prefetch_related(
            "files__file", "files__blind_copy"
        )
        if self._is_reviewer_only:
            last = max(each.round.number for each in self.standing.reviews if each.round)
            sent = sent.filter(number__lte=last)
        for each in sent:
            assert each.sent_at is not None
            stem = f"paper-{self._paper.pk}-round-{each.number}"
            files = [
                SeenFile(held.pk, held.blinded(f"{stem}-{n}") if self._is_blind else held.upload)
                for n, held in enumerate(each.files.all(), start=1)
            ]
            yield SeenRound(
                each.number,
                each.sent_at,
                blinded(each.record) if self._is_blind else each.record,
                each.response,
                "" if self._is_blind else each.elsewhere,
                files,
                list(self._reviews(each)),
                each.decision,
                "" if self._is_blind else each.letter,  # it may well begin with a name
            )

    def _reviews(self, of: Round) -> Iterator[SeenReview]:
        """Others' only after the decision, so that each reviewer judges alone."""
        done = [each for each in self._all if each.state == Assignment.State.DONE]
        done.sort(key=lambda each: each.review.sent_at or each.created_at)
        people = list(dict.fromkeys(each.user_id or -each.pk for each in done))
        for each in done:
            if each.round_id == of.pk and (of.decision or self._may_know(each)):
                yield self._review(each.review, people.index(each.user_id or -each.pk) + 1)

    def _review(self, review: Review, place: int) -> SeenReview:
        is_whole = self._may_know(review.assignment)
        files = [
            SeenFile(held.pk, held.upload if is_whole else held.blinded(f"reviewer-{place}-{n}"))
            for n, held in enumerate(review.files.all(), start=1)
        ]
        return SeenReview(
            review.pk,
            _("Reviewer %d") % place,
            review.assignment if is_whole else None,
            review.get_recommendation_display(),
            [
                each
                for each in review.answers
                if each.value and (is_whole or not each.is_confidential)
            ],
            review.comments,
            review.confidential if is_whole else "",
            review.elsewhere if is_whole else "",
            files,
        )
