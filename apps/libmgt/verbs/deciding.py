"""A librarian's verbs."""

from msgspec import structs

from apps.core.errors import NotAllowed
from apps.libmgt import actions
from apps.libmgt.models import Request, RequestQuerySet
from apps.libmgt.verbs.service import DOC_ID, LIBMGT, the_only
from apps.meta.routing import authorities_served
from apps.meta.services import Kind
from apps.olp import arguments
from apps.olp.arguments import BY_LOGIN, Argument
from apps.olp.calls import Call
from apps.olp.replies import element
from apps.olp.services import Callers, Reply
from apps.registry.actors import Actor, actor_for
from apps.registry.queries import named_authority
from apps.repository.verbs.submission import COMMENT, NOSAVE, REASON, named_sets, placement

AUTHORITY = Argument("authority", arguments.text, "The request's authority.")
SUBMISSION = Argument(
    "type",
    arguments.one_of("submit", "edit"),
    "`submit` for a new document, `edit` for a new version or a correction.",
)
SETS = Argument(
    "partitionspec",
    arguments.names,
    "The document's sets, separated by commas; `-` for those it has.",
)
VERSION = Argument(
    "version",
    arguments.ordinal,
    "Withdraw only this version. Left out, those that were asked for.",
    may_be_omitted=True,
)
ERASURE = Argument(
    "type",
    arguments.one_of("nodelete", "delete"),
    "`nodelete` (the default) keeps the record; `delete` erases it too.",
)
FATE = Argument(
    "type", arguments.one_of("keep", "delete"), "`keep` lets the author mend it; `delete` does not."
)
USER = Argument("user-id", arguments.text, "The login of the request's author.")
TITLE = Argument("title", arguments.text, "Which of their requests, if several are waiting.")
WHY = Argument("reason", REASON.parse, "Why. It is mailed to the author.")
DATE = Argument("date", arguments.text, "No effect: the history records when it was done.")


@LIBMGT.verb(
    "ApproveSubmit",
    "Approves a new document, version or correction.",
    callers=Callers.ACCOUNTS,
    fixed=[SUBMISSION, DOC_ID, SETS, AUTHORITY],
    optional=[COMMENT],
    sign_in=BY_LOGIN,
    changes=True,
)
def approve_submit(call: Call) -> Reply:
    actor, waiting = _waiting_in_authority(call)
    is_new = call[SUBMISSION] == "submit"
    kinds = [Request.Kind.DOCUMENT] if is_new else [Request.Kind.VERSION, Request.Kind.CORRECTION]
    request = the_only(waiting.filter(kind__in=kinds))
    set_ids = None if call[SETS] == ["-"] else named_sets(call[SETS])
    return placement(
        actions.approve(actor, request, set_ids=set_ids, comment=call.get(COMMENT) or "")
    )


@LIBMGT.verb(
    "ApproveWithdraw",
    "Approves a request for withdrawal.",
    callers=Callers.ACCOUNTS,
    fixed=[DOC_ID, AUTHORITY, VERSION],
    optional=[REASON, ERASURE, NOSAVE],
    sign_in=BY_LOGIN,
    changes=True,
)
def approve_withdraw(call: Call) -> Reply:
    actor, waiting = _waiting_in_authority(call)
    request = the_only(waiting.filter(kind=Request.Kind.WITHDRAWAL))
    asked = request.withdrawal
    assert asked is not None
    granted = structs.replace(
        asked,
        reason=call.get(REASON) or asked.reason,
        number=call.get(VERSION) or asked.number,
        delete=call.get(ERASURE) == "delete",
        nosave=asked.nosave if call.get(NOSAVE) is None else call[NOSAVE],
    )
    document = actions.approve(actor, request, revision=request.revision, withdrawal=granted)
    return [element("handle", document.handle)]


@LIBMGT.verb(
    "Reject",
    "Rejects one of a user's waiting requests, and mails them the reason.",
    callers=Callers.ACCOUNTS,
    fixed=[FATE, USER],
    optional=[WHY, TITLE, DOC_ID, DATE],
    sign_in=BY_LOGIN,
    changes=True,
)
def reject(call: Call) -> Reply:
    actor = actor_for(call.user)
    if not actor.is_librarian:
        raise NotAllowed("Only a librarian may call Reject.")
    waiting = Request.objects.sent_to(actor).waiting().filter(owner__username__iexact=call[USER])
    waiting = waiting.filter(authority__in=authorities_served(Kind.LIBMGT))
    if title := call.get(TITLE):
        waiting = waiting.filter(title__iexact=title.strip())
    request = the_only(waiting.named(call[DOC_ID]) if call.get(DOC_ID) else waiting)
    reason = call.get(WHY) or "No reason was given."
    actions.reject(actor, request, reason, delete=call[FATE] == "delete")
    return [element("title", request.title), element("type", call[FATE])]


def _waiting_in_authority(call: Call) -> tuple[Actor, RequestQuerySet]:
    actor, authority = actor_for(call.user), named_authority(call[AUTHORITY])
    actor.must_manage(authority.pk)
    return actor, Request.objects.waiting().filter(authority=authority).named(call[DOC_ID])
