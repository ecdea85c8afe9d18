"""Where an author's requests stand."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from apps.core.errors import NotAllowed, Refusal
from apps.core.filling import fill
from apps.core.paging import page_before
from apps.libmgt import actions
from apps.libmgt.changes import differences
from apps.libmgt.models import Request
from apps.libmgt.pages.frame import address, home_of, page, signed_in
from apps.libmgt.queries import find_request
from apps.registry.actors import actor_for
from apps.repository.access import is_custodian
from apps.repository.drafts import Upload, Withdrawal
from apps.repository.files.naming import PDF
from apps.repository.files.pdfs import first_page
from apps.repository.files.responses import file_response
from apps.repository.forms.withdrawal import WithdrawalForm
from apps.repository.models import Document, Set
from apps.repository.queries.texts import text_problems

MOST_PREVIEWS = 2


@signed_in
def overview(request: HttpRequest) -> HttpResponse:
    user_id = actor_for(request.user).user_id
    requests = Request.objects.filter(owner=user_id).only("kind", "state", "title", "created_at")
    documents = Document.objects.published().filter(owner=user_id)
    return page(
        request,
        "overview.html",
        _("Your deposits"),
        requests=page_before(requests, request.GET.get("before")),
        documents=page_before(documents, request.GET.get("documents-before")),
    )


@signed_in
def status(request: HttpRequest, pk: int) -> HttpResponse:
    actor = actor_for(request.user)
    deposit, problems = find_request(actor, pk), []
    try:
        if "take-back" in request.POST:
            actions.take_back(actor, deposit)
            return redirect(address(request, "edit", pk))
        if "discard" in request.POST:
            actions.discard(actor, deposit)
            messages.success(request, _("Discarded."))
            return redirect(address(request, "all"))
    except Refusal as refusal:
        problems.append(str(refusal))
    context = summary(deposit) | {"is_editable": deposit.is_editable_by(actor)}
    return page(request, "status.html", str(deposit), problems=problems, **context)


def summary(deposit: Request) -> dict[str, Any]:
    """What the author's page and the librarian's both show."""
    is_open = deposit.state not in (Request.State.APPROVED, Request.State.DELETED)
    uploads = deposit.draft.uploads if is_open else []
    unreadable = text_problems([upload.sha256 for upload in uploads])
    pdfs = [
        n for n, u in enumerate(uploads) if u.content_type == PDF and u.sha256 not in unreadable
    ]
    return {
        "deposit": deposit,
        "previewed": pdfs[:MOST_PREVIEWS],
        "is_open": is_open,
        "unreadable": [(u, unreadable[u.sha256]) for u in uploads if u.sha256 in unreadable],
        "differences": differences(deposit) if is_open else [],
        "sets": Set.objects.filter(pk__in=deposit.draft.set_ids),
        "steps": list(deposit.steps.select_related("user")),
    }


@signed_in
def file(request: HttpRequest, pk: int, place: int) -> HttpResponseBase:
    return file_response(request, _upload(request, pk, place))


@signed_in
def preview(request: HttpRequest, pk: int, place: int) -> HttpResponse:
    return HttpResponse(first_page(_upload(request, pk, place)), content_type="image/jpeg")


def _upload(request: HttpRequest, pk: int, place: int) -> Upload:
    deposit = find_request(actor_for(request.user), pk)
    uploads = deposit.draft.uploads
    # Once it is approved, the document's own rules say who gets its files.
    if place >= len(uploads) or deposit.state == Request.State.APPROVED:
        raise Http404
    return uploads[place]


@signed_in
def withdrawal(request: HttpRequest, pk: int) -> HttpResponse:
    actor = actor_for(request.user)
    document = get_object_or_404(Document.objects.visible_to(actor), pk=pk)
    if not is_custodian(actor, document):
        raise NotAllowed(_("Only its depositor or a librarian may ask to change a document."))
    return withdrawal_page(request, document)


def withdrawal_page(
    request: HttpRequest, document: Document, again: Request | None = None
) -> HttpResponse:
    actor, problems = actor_for(request.user), []
    shown = (again and again.withdrawal) or Withdrawal("")
    form = WithdrawalForm(request.POST or None, document, shown)
    fill(request, form)
    if form.is_valid():
        try:
            deposit = actions.ask_for_withdrawal(actor, document, form.withdrawal(), again)
        except Refusal as refusal:
            problems.append(str(refusal))
        else:
            messages.success(request, _("Sent. It stays as it is until a librarian agrees."))
            return redirect(home_of(request, deposit))
    title = _("Ask to withdraw “%s”") % document
    return page(
        request,
        "withdrawal.html",
        title,
        form=form,
        problems=problems,
        has_errors=bool(form.errors),
    )
