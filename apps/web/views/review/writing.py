"""The two long forms: a submission and a review. What cannot be kept is shown again."""

from collections.abc import Callable
from typing import IO, Any

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from apps.core.errors import Conflict, NotAllowed, Refusal
from apps.metadata.names import guessed
from apps.metadata.record import Record
from apps.registry.actors import Actor, actor_for
from apps.registry.features import Feature
from apps.review import actions
from apps.review.actions import submitting
from apps.review.actions.reviewing import questions_for, task_of
from apps.review.forms import OpinionForm, SubmissionForm
from apps.review.models import HeldFile, Paper, Review, Round
from apps.review.queries import find_section
from apps.review.sight import Sight, find_paper
from apps.review.standing import Standings
from apps.web.views.review.jobs import number_in

CONTROLS = ("csrfmiddlewaretoken", "job", "remove", "despite_names")


@Feature.REVIEW.only
@login_required
@never_cache
def new_submission(request: HttpRequest, pk: int) -> HttpResponse:
    standings = Standings(actor := actor_for(request.user))
    section, problems = find_section(standings, pk), []
    try:
        submitting.must_take_papers(standings.tree, section)
        if request.POST:
            return _submission_page(request, actor, actions.begin(actor, section))
    except Refusal as refusal:
        problems = [str(refusal)]
    name = standings.user.full_name if standings.user else ""
    draft = Round(number=1, record=Record(creators=(guessed(name),) if name else ()))
    context = {
        "title": _("Submit to %s") % standings.tree.name(pk),
        "form": SubmissionForm(request.POST or None, draft),
        "is_double_blind": section.venue.is_double_blind,
        "problems": problems,
        "quiet": True,
    }
    return render(request, "web/review/submission.html", context)


@Feature.REVIEW.only
@login_required
@never_cache
def submission(request: HttpRequest, pk: int) -> HttpResponse:
    actor = actor_for(request.user)
    paper = find_paper(Standings(actor), pk)
    try:
        if request.POST.get("job") == "discard":
            actions.withdraw(actor, paper)
            return redirect("review")
        return _submission_page(request, actor, paper)
    except Refusal as refusal:
        if request.POST:
            raise NotAllowed(str(refusal)) from refusal  # whose page shows what was typed
        messages.error(request, str(refusal))
        return redirect(paper)


def _submission_page(request: HttpRequest, actor: Actor, paper: Paper) -> HttpResponse:
    draft, here = submitting.draft_of(actor, paper), f"{paper.get_absolute_url()}submission"
    form, context = SubmissionForm(request.POST or None, draft), dict[str, Any]()
    is_sending = request.POST.get("job") == "send"
    if request.POST:
        _save_submission(request, actor, paper, form)
        actions.detach(actor, paper, number_in(request, "remove"))
        context["problems"] = problems = _take_files(request, actor, paper, actions.attach)
        if not problems and not is_sending:
            messages.success(request, _("Saved. Nobody else sees it until you send it."))
            return redirect(here)
        if not problems and form.is_valid():
            try:
                actions.send(actor, paper, despite_names="despite_names" in request.POST)
            except Refusal as refusal:
                problems.append(str(refusal))
                context["names_authors"] = isinstance(refusal, submitting.Revealing)
            else:
                messages.success(request, _("Sent to the editors."))
                return redirect(paper)
    context |= {
        "title": _("Your revision")
        if draft.number > 1
        else _("Submit to %s") % paper.section.venue,
        "form": form,
        "here": here,
        "files": draft.files.select_related("file"),
        "is_double_blind": paper.is_double_blind,
        "is_draft": paper.status == Paper.Status.DRAFT,
        "quiet": not is_sending,
        "has_errors": is_sending and not form.is_valid(),
    }
    return render(request, "web/review/submission.html", context)


def _save_submission(
    request: HttpRequest, actor: Actor, paper: Paper, form: SubmissionForm
) -> None:
    if form.is_valid():
        given = form.cleaned_data
        actions.save_draft(
            actor, paper, form.record(), given["addresses"], given.get("response", "")
        )
    else:
        typed = {
            n: [v.replace("\0", "") for v in values]
            for n, values in request.POST.lists()
            if n.isprintable()
        }
        submitting.keep_typed(actor, paper, {n: v for n, v in typed.items() if n not in CONTROLS})


def _take_files(
    request: HttpRequest,
    actor: Actor,
    paper: Paper,
    attach: Callable[[Actor, Paper, IO[bytes], str], None],
) -> list[str]:
    problems = []
    for file in request.FILES.getlist("files"):
        try:
            attach(actor, paper, file, file.name or "")
        except Refusal as refusal:
            problems.append(str(refusal))
    return problems


@Feature.REVIEW.only
@login_required
@never_cache
def review(request: HttpRequest, pk: int) -> HttpResponse:
    standings = Standings(actor := actor_for(request.user))
    # Someone whose task lapsed while they wrote is told so, with their text still before them.
    tasks = (
        Paper.objects.filter(pk=pk, assignments__user=actor.user_id or 0) if request.POST else None
    )
    paper = (tasks and tasks.first()) or find_paper(standings, pk)
    task, problems = task_of(standings, paper), list[str]()
    if task is None and not request.POST:
        return redirect(paper)
    draft = Review.objects.filter(assignment=task).first() or Review()
    form = OpinionForm(request.POST or None, draft, questions_for(standings.tree, paper))
    if form.is_valid():
        try:
            if task and number_in(request, "task") != task.pk:
                raise Conflict(
                    _("This page was opened for an earlier round. Read the revision first.")
                )
            actions.save_review(actor, paper, form.opinion())
            actions.detach_from_review(actor, paper, number_in(request, "remove"))
            if not (problems := _take_files(request, actor, paper, actions.attach_to_review)):
                if request.POST.get("job") != "send":
                    messages.success(request, _("Saved. Nobody else sees it until you send it."))
                    return redirect(request.path)
                actions.send_review(actor, paper)
                messages.success(request, _("Thank you. The editors have your review."))
                return redirect(paper)
        except Refusal as refusal:
            problems = [str(refusal)]
    context = {
        "title": _("Your review"),
        "paper": {"title": str(paper), "path": paper.get_absolute_url()} if task else None,
        "task": task,
        "manuscripts": Sight(standings, paper).rounds[-1].files if task else [],
        "form": form,
        "files": HeldFile.objects.filter(review__assignment=task.pk if task else 0).select_related(
            "file"
        ),
        "problems": problems,
        "has_errors": bool(form.errors),
    }
    return render(request, "web/review/review.html", context)
