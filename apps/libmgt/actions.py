from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction
from django.utils.translation import gettext as _

from apps.core.errors import Conflict, Invalid, NotAllowed
from apps.libmgt.models import Request, Step
from apps.registry.actors import Actor
from apps.registry.models import Authority
from apps.repository import actions as repository
from apps.repository.access import is_custodian
from apps.repository.drafts import Draft
from apps.repository.models import Document, StoredFile
from apps.repository.rules import check_draft


def submit(actor: Actor, authority: Authority, draft: Draft) -> Request:
    if not actor.may_submit_to(authority.pk):
        raise NotAllowed(_("You may not deposit in %s.") % authority)
    return _submit(actor, Request(kind=Request.Kind.DOCUMENT, authority=authority), draft)


def submit_version(actor: Actor, document: Document, draft: Draft) -> Request:
    if not (actor.may_submit_to(document.authority_id) and is_custodian(actor, document)):
        raise NotAllowed(_("Only its depositor or a librarian may add a version to a document."))
    request = Request(kind=Request.Kind.VERSION, authority=document.authority, document=document)
    return _submit(actor, request, draft)


def revise(actor: Actor, request: Request, draft: Draft, *, revision: int | None = None) -> None:
    """Replace the draft. A rejected request then waits again."""
    if not is_custodian(actor, request):
        raise NotAllowed(_("Only its depositor or a librarian may edit a deposit."))
    with _taking_step(actor, request, Step.Kind.REVISED, revision):
        request.state = Request.State.WAITING
        _keep(request, draft)


def approve(actor: Actor, request: Request, *, revision: int | None = None) -> Document:
    """`revision` is the one that the librarian saw: what is published is what was read."""
    actor.must_manage(request.authority_id)
    with _taking_step(actor, request, Step.Kind.APPROVED, revision):
        if request.document:
            repository.add_version(actor, request.document, request.draft)
        else:
            new = repository.NewDocument(request.draft, owner_id=request.owner_id)
            request.document = repository.publish(actor, request.authority, new)
        request.state = Request.State.APPROVED
    return request.document


def reject(actor: Actor, request: Request, reason: str, *, revision: int | None = None) -> None:
    """The draft and its files are kept, so that it can be mended and deposited again."""
    actor.must_manage(request.authority_id)
    if not reason.strip():
        raise Invalid(_("Give a reason, so that the depositor knows what to mend."))
    with _taking_step(actor, request, Step.Kind.REJECTED, revision, reason):
        request.state = Request.State.REJECTED


@transaction.atomic
def _submit(actor: Actor, request: Request, draft: Draft) -> Request:
    request.owner_id = actor.user_id
    _keep(request, draft)
    request.steps.create(kind=Step.Kind.SUBMITTED, user_id=actor.user_id)
    return request


def _keep(request: Request, draft: Draft) -> None:
    check_draft(draft)
    request.draft, request.title = draft, draft.record.title
    request.save()
    request.files.set(StoredFile.objects.filter(pk__in=[upload.sha256 for upload in draft.uploads]))


@contextmanager
def _taking_step(
    actor: Actor, request: Request, step: Step.Kind, revision: int | None, note: str = ""
) -> Iterator[None]:
    """The row is locked, so of two librarians who act at once the second is refused."""
    with transaction.atomic():
        request.refresh_from_db(from_queryset=Request.objects.select_for_update())
        is_mending = step == Step.Kind.REVISED and request.state == Request.State.REJECTED
        if request.state != Request.State.WAITING and not is_mending:
            state = request.get_state_display().lower()
            raise Conflict(_("This deposit has already been %s.") % state)
        if revision not in (None, request.revision):
            raise Conflict(_("Someone else changed this deposit after you opened it."))
        yield
        request.revision += 1
        request.save()
        request.steps.create(kind=step, user_id=actor.user_id, note=note)
