"""Handing a request to the librarians, and taking it back."""

from django.db import transaction
from django.dispatch import Signal
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.errors import Invalid, NotAllowed
from apps.libmgt.actions.drafting import begin, begin_change, edit, must_be_submitter
from apps.libmgt.actions.steps import taking_step
from apps.libmgt.models import Request, Step
from apps.metadata.reading import Source
from apps.metadata.record import Record
from apps.registry.actors import Actor
from apps.registry.models import Authority
from apps.repository.access import is_custodian
from apps.repository.actions.views import find_target
from apps.repository.actions.withdrawing import check_new_address
from apps.repository.drafts import Draft, Withdrawal, walk
from apps.repository.models import Document
from apps.repository.queries.documents import find_version
from apps.repository.rules import check_draft, check_sets

# Sent with the `request`, inside the transaction that makes it wait.
request_sent = Signal()


def send(actor: Actor, request: Request) -> None:
    if not is_custodian(actor, request):
        raise NotAllowed(_("Only its author or a librarian may send a deposit."))
    with taking_step(actor, request, Step.Kind.SUBMITTED, Request.WITH_AUTHOR):
        if request.has_files:
            must_be_submitter(actor, request.authority)
        if request.document and not is_custodian(actor, request.document):
            raise NotAllowed(_("The document is no longer yours."))
        if request.kind == Request.Kind.CORRECTION and request.draft == request.based_on:
            raise Invalid(_("The correction changes nothing."))
        if not request.withdrawal:
            check_draft(request.draft, request.authority)
            check_sets(request.authority, request.draft.set_ids)
        for view in walk(request.draft.views):
            if view.reference:
                find_target(actor, view.reference)
        request.state, request.submitted_at = Request.State.WAITING, timezone.now()
        request.typed = {}
        request_sent.send(Request, request=request)


def take_back(actor: Actor, request: Request) -> None:
    if actor.user_id is None or actor.user_id != request.owner_id:
        raise NotAllowed(_("Only its author can take a deposit back."))
    with taking_step(actor, request, Step.Kind.TAKEN_BACK, [Request.State.WAITING]):
        request.state = Request.State.DRAFT


def submit(
    actor: Actor, authority: Authority, draft: Draft, source: Source | None = None
) -> Request:
    """Begin and send at once, as the protocols do."""
    return _send_whole(actor, begin(actor, authority), draft, source)


def submit_version(
    actor: Actor, document: Document, draft: Draft, source: Source | None = None
) -> Request:
    return _send_whole(actor, begin_change(actor, document, Request.Kind.VERSION), draft, source)


@transaction.atomic
def ask_for_withdrawal(
    actor: Actor, document: Document, withdrawal: Withdrawal, again: Request | None = None
) -> Request:
    """`again` is an earlier request for it, which is with its author."""
    request = again or begin_change(actor, document, Request.Kind.WITHDRAWAL)
    check_new_address(withdrawal.new_address)
    version = find_version(document, withdrawal.number)
    if version.withdrawn_at and not (withdrawal.delete or withdrawal.nosave):
        raise Invalid(_("That is already withdrawn."))
    if document.requests.waiting().filter(kind=Request.Kind.WITHDRAWAL).exists():
        raise Invalid(_("A request to withdraw this document is waiting already."))
    with edit(actor, request):
        request.withdrawal, request.draft, request.based_on = withdrawal, Draft(Record()), None
    send(actor, request)
    return request


@transaction.atomic
def _send_whole(actor: Actor, request: Request, draft: Draft, source: Source | None) -> Request:
    with edit(actor, request):
        request.draft = draft
        if source:
            request.source, request.source_type = source.content, source.content_type
    send(actor, request)
    return request
