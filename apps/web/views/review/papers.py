"""A paper's page, which is a different one for its author, its reviewers and its editors."""

from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from apps.core.credentials import user_from_header
from apps.registry.actors import actor_for
from apps.registry.features import Feature
from apps.repository.files.responses import file_response
from apps.review import actions
from apps.review.actions.deciding import audiences_of
from apps.review.actions.reviewing import task_of
from apps.review.forms import DecisionForm, NoteForm
from apps.review.models import Paper
from apps.review.sight import Sight, find_paper
from apps.review.standing import Standings
from apps.web.views.review.jobs import page, posted, staffing, valid


@Feature.REVIEW.only
@login_required
@never_cache
def paper(request: HttpRequest, pk: int) -> HttpResponse:
    standings = Standings(actor := actor_for(request.user))
    shown = find_paper(standings, pk)
    if shown.status == Paper.Status.DRAFT:
        return redirect(f"{shown.get_absolute_url()}submission")
    sight = Sight(standings, shown)
    context, jobs = staffing(request, standings, shown)
    decision = DecisionForm(posted(request, "decide"), initial={"number": sight.rounds[-1].number})
    note = NoteForm(posted(request, "note"), audiences_of(sight.standing))
    is_informed = sight.standing.is_editor or sight.standing.is_author
    context |= {
        "title": sight.rounds[-1].record.title,
        "path": shown.get_absolute_url(),
        "status": Paper.Status(shown.status),
        "is_double_blind": shown.is_double_blind,
        "deposit": shown.deposit if is_informed else None,
        "revision": shown.rounds.filter(sent_at=None).values("deadline").first()
        if is_informed
        else None,
        "sight": sight,
        "standing": sight.standing,
        "assignments": sight.assignments,
        "events": sight.events(),
        "task": task_of(standings, shown),
        "decision": decision,
        "note": note,
    }
    jobs = {
        **jobs,
        "decide": lambda: actions.decide(actor, shown, **valid(decision)),
        "give-up": lambda: actions.decide(actor, shown, Paper.Status.REJECTED),
        "reopen": lambda: actions.reopen(actor, shown),
        "note": lambda: actions.add_note(actor, shown, **valid(note)),
        "withdraw": lambda: actions.withdraw(actor, shown),
    }
    return page(request, "paper", context, jobs)


@Feature.REVIEW.only
@require_safe
def file(request: HttpRequest, pk: int, number: int) -> HttpResponseBase:
    """ODL-Review's summaries link here, so a program's credentials count too."""
    standings = Standings(actor_for(user_from_header(request) or request.user))
    return file_response(request, Sight(standings, find_paper(standings, pk)).file(number))
