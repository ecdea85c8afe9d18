"""The task list, and a venue's or a section's page."""

import copy

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from apps.registry.actors import actor_for
from apps.registry.features import Feature
from apps.review import actions, queries
from apps.review.forms import SectionForm
from apps.review.models import Assignment, Section
from apps.review.standing import Standings, editors_of
from apps.web.views.review.jobs import page, posted, staffing, valid


@Feature.REVIEW.only
@require_safe
@never_cache
def overview(request: HttpRequest) -> HttpResponse:
    standings = Standings(actor_for(request.user))
    tops = sorted((e for e in standings.tree.sections.values() if e.parent_id is None), key=str)
    held = [each for each in standings.assignments if each.state == Assignment.State.ACCEPTED]
    context = {
        "title": _("Peer review"),
        "tasks": queries.tasks_of(standings),
        "submitted": queries.papers_submitted(standings),
        "reviewed": queries.papers_reviewed(standings),
        "edited": [each for each in held if each.section or not each.role.reviews],
        "venues": tops,
    }
    return render(request, "web/review/overview.html", context)


@Feature.REVIEW.only
@never_cache
def section(request: HttpRequest, pk: int) -> HttpResponse:
    standings = Standings(actor := actor_for(request.user))
    shown = queries.find_section(standings, pk)
    standing, tree = standings.in_section(shown), standings.tree
    context, jobs = staffing(request, standings, shown)
    form = SectionForm(posted(request, "change"), instance=copy.copy(shown))
    form.fields["title"].disabled = shown.parent_id is None
    papers = queries.papers_edited(standings, shown.papers.all())
    reviews = queries.current_reviews(papers)
    people = shown.assignments.filter(state__in=Assignment.OPEN).select_related("user", "role")
    context |= {
        "title": shown.title,
        "section": shown,
        "status": tree.status(pk),
        "is_open": tree.status(pk) == Section.Status.OPEN,
        "children": [(e, tree.status(e.pk)) for e in tree.sections.values() if e.parent_id == pk],
        "editors": [
            e
            for level in editors_of(shown, tree)
            for e in level
            if not (standing.is_editor and e.section_id == pk)
        ],
        "standing": standing,
        "papers": [
            (e, len(reviews[e.pk]), sum(r.state == r.State.DONE for r in reviews[e.pk]))
            for e in papers
        ],
        "assignments": people if standing.is_editor else people.filter(user=actor.user_id or 0),
        "events": [
            (e, e.user or "")
            for e in shown.events.select_related("user", "assignment__user", "assignment__role")
        ]
        if standing.is_editor
        else (),
        "form": form,
    }

    def remove() -> str:
        actions.remove_section(actor, shown)
        return tree.line(pk)[1].get_absolute_url()

    jobs = {
        **jobs,
        "remove": remove,
        "add": lambda: actions.add_section(
            actor, shown, request.POST.get("new", "")
        ).get_absolute_url(),
        "change": lambda: actions.change_section(actor, shown, **valid(form)),
    }
    return page(request, "section", context, jobs)
