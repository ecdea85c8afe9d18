"""Setting a venue up, and arranging its sections."""

from collections.abc import Collection

from django.db import transaction
from django.utils.translation import gettext as _

from apps.core.errors import Invalid, NotAllowed
from apps.core.saving import check, save_valid
from apps.metadata.text import clean_line
from apps.registry.actors import Actor
from apps.repository.rules import check_sets
from apps.review.actions.steps import acting, record
from apps.review.models import Event, Paper, ReviewForm, Role, Section, Venue

# As in table 4.1 of the thesis, each may appoint those after it, and the first its like too.
USUAL_ROLES = (
    "Administrator",
    "Managing Editor",
    "Assistant Editor",
    "Guest Editor",
    "Resource Editor",
    "Reviewer",
)
MAX_DEPTH = 10


@transaction.atomic
def save_venue(actor: Actor, venue: Venue) -> None:
    actor.must_administer()
    is_new = venue.pk is None
    check(venue)
    check_sets(venue.authority, [venue.set_id] if venue.set_id else [])
    venue.save()
    top, _is_new = Section.objects.update_or_create(
        venue=venue, parent=None, defaults={"title": venue.title}
    )
    if is_new:
        roles = [venue.roles.create(name=each) for each in USUAL_ROLES[:-1]]
        roles.append(venue.roles.create(name=USUAL_ROLES[-1], reviews=True, decides=False))
        for place, role in enumerate(roles):
            role.may_appoint.set(roles[place + 1 :] if place else roles)
        record(actor, top, Event.Kind.ADDED)


@transaction.atomic
def save_role(actor: Actor, role: Role, may_appoint: Collection[Role]) -> None:
    actor.must_administer()
    if role.pk and role.assignments.exclude(role__reviews=role.reviews).exists():
        raise Invalid(_("People have held this role, so it stays a reviewer's or an editor's."))
    if any(each.venue_id != role.venue_id for each in may_appoint):
        raise Invalid(_("A role appoints only roles of its own venue."))
    if role.reviews and may_appoint:
        raise Invalid(_("A reviewer appoints nobody."))
    role.decides &= not role.reviews
    save_valid(role)
    role.may_appoint.set(may_appoint)


def add_section(actor: Actor, parent: Section, title: str) -> Section:
    with acting(actor, parent) as standings:
        standings.in_section(parent).must_edit()
        if len(standings.tree.line(parent.pk)) >= MAX_DEPTH:
            raise Invalid(_("Sections nest at most %d deep.") % MAX_DEPTH)
        made = Section(venue=parent.venue, parent=parent, title=clean_line(title))
        if parent.children.filter(title__iexact=made.title).exists():
            raise Invalid(_("There is already a section “%s” here.") % made)
        save_valid(made)
        record(actor, made, Event.Kind.ADDED)
    return made


def change_section(
    actor: Actor, section: Section, title: str, status: str, form: ReviewForm | None
) -> Event:
    with acting(actor, section) as standings:
        standings.in_section(section).must_edit()
        section.title = clean_line(title) if section.parent_id else section.title
        section.status, section.form = status, form
        check(section, ["parent"])
        section.save()
        facts = (section.title, section.get_status_display(), form.name if form else "")
        return record(actor, section, Event.Kind.CHANGED, " · ".join(filter(None, facts)))


def remove_section(actor: Actor, section: Section) -> None:
    with acting(actor, section) as standings:
        if section.parent is None or not standings.in_section(section.parent).is_editor:
            raise NotAllowed(_("Only an editor of the section above it may remove it."))
        if section.children.exists() or section.papers.exists():
            raise Invalid(_("Only a section without papers, drafts or sections can be removed."))
        record(actor, section.parent, Event.Kind.CHANGED, _("Removed: %s") % section)
        section.delete()


def move(actor: Actor, moved: Paper | Section, to: Section) -> Event:
    """For an editor of both places."""
    with acting(actor, moved, to) as standings:
        standings.of(moved).must_edit()
        standings.in_section(to).must_edit()
        old = moved.section if isinstance(moved, Paper) else moved.parent
        if old is None or old.venue_id != to.venue_id:
            raise Invalid(_("Papers and sections move only within their venue."))
        if not standings.in_section(old).is_editor:
            raise NotAllowed(_("Only an editor of the section that it leaves may move it."))
        if isinstance(moved, Paper):
            moved.section = to
        elif moved in standings.tree.line(to.pk):
            raise Invalid(_("A section cannot be moved into itself."))
        else:
            moved.parent = to
        moved.save()
        return record(actor, moved, Event.Kind.MOVED, f"{old} → {to}")
