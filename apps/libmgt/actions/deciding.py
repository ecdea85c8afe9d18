"""A librarian's decisions. `revision` is the one they saw: what is decided is what was read."""

from collections.abc import Collection

from django.utils.translation import gettext as _
from msgspec import structs

from apps.core.errors import Invalid
from apps.doi import actions as dois
from apps.libmgt.actions.drafting import empty, keep_files
from apps.libmgt.actions.steps import taking_step
from apps.libmgt.merging import draft_to_publish
from apps.libmgt.models import Request, Step
from apps.metadata.reading import Source
from apps.registry.actors import Actor
from apps.repository import actions as repository
from apps.repository import changelog
from apps.repository.drafts import Withdrawal
from apps.repository.models import Document

WAITING = [Request.State.WAITING]


def approve(
    actor: Actor,
    request: Request,
    *,
    revision: int | None = None,
    set_ids: Collection[int] | None = None,
    comment: str = "",
    withdrawal: Withdrawal | None = None,
) -> Document:
    """`set_ids`, `comment` and `withdrawal`, if given, replace the depositor's."""
    actor.must_manage(request.authority_id)
    # The log's lock first, as everywhere: erasing a record holds it while it clears requests.
    with (
        changelog.writing(actor),
        taking_step(actor, request, Step.Kind.APPROVED, WAITING, revision),
    ):
        request.withdrawal = request.withdrawal and (withdrawal or request.withdrawal)
        request.draft = structs.replace(
            draft_to_publish(request),
            set_ids=request.draft.set_ids if set_ids is None else tuple(set_ids),
            comment=comment or request.draft.comment,
        )
        document = request.document = _carry_out(actor, request)
        if set_ids is not None:
            repository.change_sets(actor, document, set_ids)
        request.state = Request.State.APPROVED
        request.source = b""
        if request.withdrawal and request.withdrawal.delete:
            request.title = document.handle
        keep_files(request, is_published=True)
    return document


def _carry_out(actor: Actor, request: Request) -> Document:
    document, draft = request.document, request.draft
    source = Source(bytes(request.source), request.source_type) if request.source else None
    if document is None:
        new = repository.NewDocument(
            structs.replace(draft, name=request.doc_id), source, request.owner_id
        )
        document = repository.publish(actor, request.authority, new)
        dois.on_publication(actor, document, request.pk)
        return document
    if request.withdrawal:
        repository.carry_out(actor, document, request.withdrawal)
    elif request.kind == Request.Kind.CORRECTION:
        repository.correct(actor, document, draft.record)
    else:
        repository.add_version(actor, document, draft, source)
    return document


def send_back(actor: Actor, request: Request, message: str, *, revision: int | None = None) -> None:
    """Ask the author for changes."""
    _must_explain(actor, request, message)
    with taking_step(actor, request, Step.Kind.RETURNED, WAITING, revision, message):
        request.state = Request.State.RETURNED


def reject(
    actor: Actor,
    request: Request,
    reason: str,
    *,
    delete: bool = False,
    revision: int | None = None,
) -> None:
    """Unless `delete` is set, the draft and its files are kept, to be mended and sent again."""
    _must_explain(actor, request, reason)
    step = Step.Kind.DELETED if delete else Step.Kind.REJECTED
    with taking_step(actor, request, step, WAITING, revision, reason):
        request.state = Request.State.DELETED if delete else Request.State.REJECTED
        if delete:
            empty(request)


def _must_explain(actor: Actor, request: Request, text: str) -> None:
    actor.must_manage(request.authority_id)
    if not text.strip():
        raise Invalid(_("Give a reason, so that the depositor knows what to do."))
