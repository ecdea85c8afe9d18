"""Pages with several forms, of which the pressed button names one."""

from collections.abc import Callable, Mapping
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _

from apps.core.errors import Invalid, NotFound, Refusal
from apps.review import actions
from apps.review.actions.appointing import person_called
from apps.review.forms import DeadlineForm, InvitationForm
from apps.review.models import Assignment, Paper, Section
from apps.review.queries import find_section, sections_edited
from apps.review.standing import Standings

Jobs = Mapping[str, Callable[[], object]]
OUTCOMES = {
    **dict.fromkeys(("accept", "join"), _("Thank you for accepting.")),
    **dict.fromkeys(("decline", "resign"), _("The editors have been told.")),
    **dict.fromkeys(("decide", "give-up", "reopen"), _("The author has been told.")),
    "invite": _("The invitation is on its way."),
    "revoke": _("They have been told that they are no longer asked."),
    "extend": _("They have been told the new deadline."),
    "note": _("The note is in the history, and on its way."),
    "withdraw": _("The paper is withdrawn."),
    "remove": _("The section is removed."),
}


def posted(request: HttpRequest, job: str) -> QueryDict | None:
    return request.POST if request.POST.get("job") == job else None


def number_in(request: HttpRequest, name: str) -> int:
    given = request.POST.get(name, "")
    return int(given[:17]) if given.isdecimal() else 0


def valid(form: forms.BaseForm) -> dict[str, Any]:
    if not form.is_valid():
        raise Invalid(str(_("Correct what is marked below. All that you entered is kept.")))
    return form.cleaned_data


def page(
    request: HttpRequest, template: str, context: dict[str, Any], jobs: Jobs, then: str = ""
) -> HttpResponse:
    """A job may return where to go next."""
    job = request.POST.get("job", "")
    if job in jobs:
        try:
            onward = jobs[job]()
        except Refusal as refusal:
            context |= {"problems": [str(refusal)], "failed": job}
        else:
            messages.success(request, OUTCOMES.get(job, _("Saved.")))
            return redirect(onward if isinstance(onward, str) else then or request.path)
    return render(request, f"web/review/{template}.html", context)


def staffing(
    request: HttpRequest, standings: Standings, place: Paper | Section
) -> tuple[dict[str, Any], Jobs]:
    """Inviting, dismissing and moving, which are alike for a section and a paper."""
    actor, roles, is_paper = (
        standings.actor,
        standings.of(place).appointable(),
        isinstance(place, Paper),
    )
    form = InvitationForm(posted(request, "invite"), roles, on_paper=is_paper)
    line = standings.tree.line(place.section_id if isinstance(place, Paper) else place.pk)

    def invite() -> None:
        given = valid(form)
        person = person_called(given["who"], given["name"])
        actions.appoint(
            actor, place, given["role"], person, given.get("deadline"), given["message"]
        )

    def named() -> Assignment:
        own = (
            place.assignments.all()
            if standings.of(place).is_editor
            else place.assignments.filter(user=actor.user_id or 0)
        )
        if (found := own.filter(pk=number_in(request, "assignment")).first()) is None:
            raise NotFound(_("There is no such invitation."))
        return found

    def resign() -> str:
        actions.decline(actor, named(), request.POST.get("reason", ""))
        return "/review/"

    jobs: Jobs = {
        "invite": invite,
        "revoke": lambda: actions.revoke(actor, named()),
        "extend": lambda: actions.extend(
            actor, named(), valid(DeadlineForm(request.POST))["deadline"]
        ),
        "resign": resign,
        "move": lambda: actions.move(
            actor, place, find_section(standings, number_in(request, "to"))
        ),
    }
    pool = Assignment.objects.filter(
        section__in=line, role__reviews=True, state=Assignment.State.ACCEPTED
    )
    here = line[:1] if is_paper else line[:2]
    places = [each for each in sections_edited(standings) if each.venue_id == line[0].venue_id]
    context = {
        "line": line[::-1] if is_paper else line[:0:-1],
        "roles": roles,
        "invitation": form if roles else None,
        "pool": pool.select_related("user") if roles else (),
        "places": [
            (e.pk, standings.tree.name(e.pk))
            for e in places
            if e not in here and (is_paper or len(line) > 1)
        ],
    }
    return context, jobs
