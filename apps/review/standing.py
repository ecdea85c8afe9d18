"""What someone is to a section or a paper. Every permission in peer review comes from here."""

import functools
from dataclasses import dataclass, field

from django.db.models import Q
from django.utils.translation import gettext as _

from apps.core.errors import NotAllowed
from apps.registry.actors import Actor
from apps.registry.models import User
from apps.review.authorship import seems_author
from apps.review.models import Assignment, Paper, ReviewForm, Role, Section

State = Assignment.State


class Tree:
    """All venues' sections. There are few."""

    def __init__(self) -> None:
        self.sections = Section.objects.select_related("venue", "form").in_bulk()

    def line(self, section_id: int | None) -> list[Section]:
        """It, and then each above it."""
        found = []
        while section_id is not None:
            found.append(self.sections[section_id])
            section_id = found[-1].parent_id
        return found

    def status(self, section_id: int) -> Section.Status:
        """The strictest in its line."""
        order = Section.Status.values
        return Section.Status(max((e.status for e in self.line(section_id)), key=order.index))

    def form(self, section_id: int) -> ReviewForm | None:
        return next((each.form for each in self.line(section_id) if each.form), None)

    def name(self, section_id: int) -> str:
        return " › ".join(each.title for each in reversed(self.line(section_id)))


@dataclass(frozen=True)
class Standing:
    venue_id: int
    oversees: bool = False  # as an administrator of the library
    roles: list[Role] = field(default_factory=list)  # as an editor, here or above
    reviews: list[Assignment] = field(default_factory=list)  # accepted, or done
    is_author: bool = False

    @property
    def is_editor(self) -> bool:
        return self.oversees or bool(self.roles)

    @property
    def may_decide(self) -> bool:
        return self.oversees or any(each.decides for each in self.roles)

    @property
    def is_involved(self) -> bool:
        return self.is_editor or self.is_author or bool(self.reviews)

    def appointable(self) -> list[Role]:
        roles = Role.objects.filter(venue=self.venue_id)
        if self.oversees:
            return list(roles)
        rules = Role.may_appoint.through.objects.filter(from_role__in=self.roles)
        return list(roles.filter(pk__in=rules.values("to_role")))

    def must_edit(self) -> None:
        if not self.is_editor:
            raise NotAllowed(_("Only its editors may do that."))

    def must_appoint(self, role: Role) -> None:
        if role not in self.appointable():
            raise NotAllowed(_("Your role does not appoint or dismiss a %s.") % role)


class Standings:
    """One actor's, for the length of a request."""

    def __init__(self, actor: Actor) -> None:
        self.actor, self.tree = actor, Tree()

    @functools.cached_property
    def user(self) -> User | None:
        return User.objects.filter(pk=self.actor.user_id or 0).first()

    @functools.cached_property
    def assignments(self) -> list[Assignment]:
        """With the invitations that were sent to the actor's address before it had an account."""
        if self.user is None:
            return []
        own = Q(user=self.user)
        if self.user.email:
            own |= Q(user=None, email=self.user.email.lower(), state=State.INVITED)
        found = Assignment.objects.filter(own, state__in=Assignment.STANDING)
        return list(found.select_related("role", "round", "paper", "section"))

    @functools.cached_property
    def _conflicts(self) -> set[int]:
        papers = Paper.objects.filter(conflicted=self.actor.user_id or 0)
        return set(papers.values_list("pk", flat=True))

    def in_section(self, section: Section) -> Standing:
        roles = self._roles(section.pk)
        return Standing(section.venue_id, self.actor.is_administrator, roles)

    def on_paper(self, paper: Paper) -> Standing:
        """An author is nothing else to it, even one who is an editor or an administrator."""
        venue_id = self.tree.sections[paper.section_id].venue_id
        if self.actor.user_id is not None and self.actor.user_id == paper.submitter_id:
            return Standing(venue_id, is_author=True)
        if paper.status == Paper.Status.DRAFT or paper.pk in self._conflicts:
            return Standing(venue_id)
        asked = [e for e in self.assignments if e.paper_id == paper.pk and e.role.reviews]
        reviews = [each for each in asked if each.state != State.INVITED]
        # Not for reviewers: they could try names until one shut them out.
        if self.user and seems_author(self.user, paper):
            return Standing(venue_id, reviews=reviews)
        oversees = self.actor.is_administrator and not asked
        return Standing(venue_id, oversees, self._roles(paper.section_id, paper.pk), reviews)

    def of(self, place: Paper | Section) -> Standing:
        return self.on_paper(place) if isinstance(place, Paper) else self.in_section(place)

    def _roles(self, section_id: int, paper_id: int = 0) -> list[Role]:
        line = {each.pk for each in self.tree.line(section_id)}
        return [
            each.role
            for each in self.assignments
            if each.state == State.ACCEPTED
            and not each.role.reviews
            and (each.section_id in line or each.paper_id == paper_id)
        ]


def editors_of(place: Paper | Section, tree: Tree) -> list[list[Assignment]]:
    """Level by level, from the nearest. A paper's authors are left out."""
    paper = place if isinstance(place, Paper) else None
    line = tree.line(paper.section_id if paper else place.pk)
    here = Q(section__in=line) | Q(paper=paper.pk if paper else 0)
    found = Assignment.objects.filter(
        here, state=State.ACCEPTED, role__reviews=False, user__is_active=True
    )
    editors = list(found.select_related("user", "role", "section"))
    if paper:
        barred = set(paper.conflicted.values_list("pk", flat=True))
        editors = [
            e for e in editors if e.user_id not in barred and not seems_author(e.addressee, paper)
        ]
    levels = [[e for e in editors if e.section_id == pk] for pk in (None, *(s.pk for s in line))]
    return list(filter(None, levels))
