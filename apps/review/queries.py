"""One person's work in all venues, and what a section holds."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.errors import NotFound
from apps.core.tokens import unseal
from apps.review import letters
from apps.review.models import Assignment, Paper, Section
from apps.review.standing import Standings

State, Status = Assignment.State, Paper.Status


class Task(NamedTuple):
    what: str
    title: str
    where: str
    path: str
    deadline: datetime.date | None = None

    @property
    def is_overdue(self) -> bool:
        return self.deadline is not None and self.deadline < timezone.localdate()


def find_section(standings: Standings, pk: int) -> Section:
    if pk not in standings.tree.sections:
        raise NotFound(_("There is no such section."))
    return standings.tree.sections[pk]


def find_invitation(token: str) -> Assignment:
    sealed = unseal(token, letters.Invitation)
    found = sealed and Assignment.objects.filter(pk=sealed.assignment_id).first()
    if not (sealed and found and found.created_at.timestamp() == sealed.made):
        raise NotFound(_("This link is not whole. Copy all of it from the mail."))
    return found


def sections_edited(standings: Standings) -> list[Section]:
    return [
        each for each in standings.tree.sections.values() if standings.in_section(each).is_editor
    ]


def papers_edited(standings: Standings, among: QuerySet[Paper] | None = None) -> list[Paper]:
    own = [each.paper_id for each in standings.assignments if each.paper_id]
    papers = Paper.objects.all() if among is None else among
    papers = papers.filter(Q(section__in=sections_edited(standings)) | Q(pk__in=own))
    found = papers.select_related("submitter").order_by("-pk")
    return [each for each in found if standings.on_paper(each).is_editor]


def papers_reviewed(standings: Standings) -> list[Paper]:
    papers = {each.paper for each in standings.assignments if each.paper}
    return sorted((e for e in papers if standings.on_paper(e).reviews), key=lambda each: -each.pk)


def papers_submitted(standings: Standings) -> list[Paper]:
    return list(Paper.objects.filter(submitter=standings.actor.user_id or 0).order_by("-pk"))


def tasks_of(standings: Standings) -> list[Task]:
    """The most pressing first."""
    tasks = [*_asked_of(standings), *_as_author(standings), *_as_editor(standings)]
    return sorted(tasks, key=lambda each: each.deadline or datetime.date.max)


def _task(standings: Standings, what: str, paper: Paper, page: str = "") -> Task:
    return Task(
        what, str(paper), standings.tree.name(paper.section_id), paper.get_absolute_url() + page
    )


def _asked_of(standings: Standings) -> Iterator[Task]:
    for each in standings.assignments:
        where = standings.tree.name(each.paper.section_id if each.paper else each.place.pk)
        if each.state == State.INVITED:
            what = _("Answer an invitation: %s") % each.role
            yield Task(what, str(each.place), where, letters.path_of(each), each.deadline)
        elif each.state == State.ACCEPTED and each.paper and each.role.reviews:
            yield _task(standings, _("Write a review"), each.paper)._replace(deadline=each.deadline)


def _as_author(standings: Standings) -> Iterator[Task]:
    own = Paper.objects.filter(
        submitter=standings.actor.user_id or 0, status__in=(Status.DRAFT, Status.RESUBMIT)
    )
    for paper in own.prefetch_related("rounds"):
        draft = list(paper.rounds.all())[-1]
        is_new = paper.status == Status.DRAFT
        task = _task(
            standings, _("Finish your submission") if is_new else _("Send a revision"), paper
        )
        yield task._replace(deadline=draft.deadline)


def _as_editor(standings: Standings) -> Iterator[Task]:
    papers = papers_edited(standings, Paper.objects.filter(status=Status.UNDER_REVIEW))
    reviews = current_reviews(papers)
    for paper in papers:
        asked = reviews[paper.pk]
        if late := [each.deadline for each in asked if each.is_overdue and each.deadline]:
            yield _task(standings, _("Chase a late review"), paper)._replace(deadline=min(late))
        elif not asked:
            yield _task(standings, _("Find reviewers"), paper)
        elif (
            all(each.state == State.DONE for each in asked) and standings.on_paper(paper).may_decide
        ):
            yield _task(standings, _("Decide"), paper)


def current_reviews(papers: Iterable[Paper]) -> defaultdict[int, list[Assignment]]:
    """Those awaited or sent in each paper's undecided round. For its editors."""
    asked = Assignment.objects.filter(
        paper__in=papers, round__decision="", state__in=Assignment.STANDING
    )
    found = defaultdict(list)
    for each in asked.select_related("role"):
        found[each.paper_id or 0].append(each)
    return found
