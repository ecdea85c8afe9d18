"""The deposit form. Whatever is sent to it is kept, valid or not."""

from contextlib import suppress

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from msgspec import structs

from apps.core.errors import Invalid, NotAllowed, Refusal
from apps.core.filling import fill
from apps.index.engine import IndexUnavailable
from apps.index.suggestions import suggest_names, suggest_values
from apps.libmgt import actions, outline
from apps.libmgt.actions.transfers import received
from apps.libmgt.forms.deposit import DepositForm
from apps.libmgt.models import Request
from apps.libmgt.pages.frame import address, home_of, page, signed_in
from apps.libmgt.pages.pasting import fill_in
from apps.libmgt.pages.status import withdrawal_page
from apps.libmgt.queries import find_request, likely_authority
from apps.metadata.record import Record
from apps.metadata.text import clean_line
from apps.registry.actors import Actor, actor_for
from apps.repository.actions import store_file
from apps.repository.files.pdfs import proposed_record
from apps.repository.forms.description import as_typed
from apps.repository.forms.names import Row
from apps.repository.models import Document


@signed_in
def new(request: HttpRequest) -> HttpResponse:
    actor = actor_for(request.user)
    return _form_page(request, actions.begin(actor, likely_authority(actor)))


@signed_in
def change(request: HttpRequest, pk: int, kind: Request.Kind) -> HttpResponse:
    actor = actor_for(request.user)
    document = get_object_or_404(Document.objects.visible_to(actor), pk=pk)
    begun = document.requests.filter(kind=kind, owner=actor.user_id, state__in=Request.WITH_AUTHOR)
    if request.method == "GET" and (
        unfinished := begun.exclude(state=Request.State.REJECTED).first()
    ):
        return redirect(address(request, "edit", unfinished.pk))
    try:
        return _form_page(request, actions.begin_change(actor, document, kind))
    except Invalid as refusal:
        raise NotAllowed(str(refusal)) from refusal


@signed_in
def edit(request: HttpRequest, pk: int) -> HttpResponse:
    actor = actor_for(request.user)
    deposit = find_request(actor, pk)
    if request.method == "GET" and not deposit.is_editable_by(actor):
        return redirect(home_of(request, deposit))
    if deposit.withdrawal and deposit.document:
        return withdrawal_page(request, deposit.document, again=deposit)
    return _form_page(request, deposit)


def _form_page(request: HttpRequest, deposit: Request) -> HttpResponse:
    actor, problems = actor_for(request.user), []
    action = "remove" if "remove" in request.POST else request.POST.get("action", "")
    form = DepositForm(actor, deposit)
    fill(request, *form.parts)
    if request.method == "POST":
        try:
            form = _save(request, actor, deposit)
            problems = _take_files(request, actor, deposit)
            if not problems and (response := _go_on(request, deposit, form, action)):
                return response
        except Refusal as refusal:
            if action == "autosave":
                return JsonResponse({"problem": str(refusal)}, status=409)
            form, problems = DepositForm(actor, deposit, request.POST), [str(refusal)]
            form.shows_errors = action not in ("paste", "reserve")
    unfinished = deposit.transfers.filter(sha256="") if deposit.pk else []
    return page(
        request,
        "form.html",
        _title(deposit),
        deposit=deposit,
        form=form,
        problems=problems,
        looks_up=bool(settings.LOOKUP),
        offers_doi=settings.DATACITE_URL and not (deposit.document or deposit.draft.record.doi),
        has_errors=form.shows_errors and not form.is_valid(),
        unfinished=[(each, received(each)) for each in unfinished],
    )


def _save(request: HttpRequest, actor: Actor, deposit: Request) -> DepositForm:
    with actions.edit(actor, deposit):
        form = DepositForm(actor, deposit, request.POST)
        form.must_be_current()
        # Others may be reading it, so a waiting deposit takes only a whole edit.
        if deposit.state == Request.State.WAITING and not form.is_valid():
            return form
        form.apply()
        if name := request.POST.get("remove"):
            views = outline.replaced(deposit.draft.views, [name])
            deposit.draft = structs.replace(deposit.draft, views=views)
        form.sign()
    return form


def _take_files(request: HttpRequest, actor: Actor, deposit: Request) -> list[str]:
    """Those sent with the form itself, as a browser without JavaScript does."""
    problems = []
    for file in request.FILES.getlist("files"):
        try:
            actions.attach(actor, deposit, store_file(actor, file, file.name or ""))
        except Refusal as refusal:
            problems.append(str(refusal))
    return problems


def _go_on(
    request: HttpRequest, deposit: Request, form: DepositForm, action: str
) -> HttpResponse | None:
    """Where a saved form leads. None to stay on it."""
    actor, here = actor_for(request.user), address(request, "edit", deposit.pk)
    if action == "autosave":
        return JsonResponse({"url": here, "uploads": address(request, "uploads", deposit.pk)})
    is_waiting = deposit.state == Request.State.WAITING
    if (action == "send" or is_waiting) and not form.is_valid():
        return None
    if action == "paste":
        fill_in(request, actor, deposit)
        return redirect(here)
    if action == "reserve":
        messages.success(request, _("Its DOI is %s.") % actions.reserve_doi(actor, deposit))
    if action in ("reshape", "reserve"):
        return redirect(f"{here}#id_type" if action == "reshape" else here)
    if action == "structure":
        return redirect(address(request, "structure", deposit.pk))
    if action != "send":
        if request.FILES and not deposit.title:
            _propose(request, actor, deposit)
        messages.success(request, _("Saved."))
        return redirect(here)
    if not is_waiting:
        actions.send(actor, deposit)
        messages.success(request, _("Sent. It stays private until a librarian approves it."))
    return redirect(home_of(request, deposit))


def _propose(request: HttpRequest, actor: Actor, deposit: Request) -> None:
    proposal = next(
        filter(lambda r: r.title, map(proposed_record, deposit.draft.uploads[:3])), None
    )
    if proposal:
        with actions.edit(actor, deposit):
            deposit.title, deposit.typed["title"] = proposal.title, [proposal.title]
            if not any(deposit.typed.get("creators-family", ())):
                deposit.typed |= as_typed(Record(creators=proposal.creators))
        messages.info(
            request,
            _("The PDF has filled in what it could. Please check the title and authors."),
        )


def _title(deposit: Request) -> str:
    if deposit.kind == Request.Kind.VERSION:
        return _("New version of “%s”") % deposit.document
    if deposit.kind == Request.Kind.CORRECTION:
        return _("Correct “%s”") % deposit.document
    return _("Deposit a document")


@signed_in
def suggestions(request: HttpRequest) -> JsonResponse:
    actor, field = actor_for(request.user), request.GET.get("field")
    typed, found = clean_line(request.GET.get("q", "")), []
    with suppress(IndexUnavailable):
        if field == "creators" and len(typed) > 1:
            names = suggest_names(actor, typed)
            found = [{"value": name.inverted, **Row.of(name)._asdict()} for name in names]
        elif field in ("container", "publisher") and len(typed) > 2:
            found = [{"value": value} for value in suggest_values(actor, field, typed)]
    return JsonResponse({"suggestions": found})
