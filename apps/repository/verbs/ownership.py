"""The Registry's verbs about who owns which document. They are here because documents are."""

from apps.core.errors import Invalid
from apps.olp import arguments
from apps.olp.arguments import PASSWORD, Argument, SignIn
from apps.olp.calls import Call
from apps.olp.replies import done, element
from apps.olp.services import Callers, Reply
from apps.registry.actors import actor_for
from apps.registry.queries import find_user, own_user
from apps.registry.verbs.service import REGISTRY, USER
from apps.repository import actions
from apps.repository.queries.documents import find_document, find_version
from apps.repository.verbs.service import HANDLE, VERSION

OWNER = Argument("owner", arguments.text, "The owner's login.", aliases=("login",))
AS_LIBRARIAN = SignIn(
    Argument("admin", arguments.text, "The login of a librarian of the document's authority."),
    Argument("adminpass", arguments.anything, "Their password.", aliases=("admpass",)),
)


@REGISTRY.verb(
    "ListUserHandles",
    "Lists the published documents that a user owns.",
    callers=Callers.ACCOUNTS,
    fixed=[USER],
)
def list_user_handles(call: Call) -> Reply:
    owned = own_user(actor_for(call.user), call[USER]).documents.published().order_by("pk")
    listed = (
        element("document", attributes={"handle": handle, "version": number})
        for handle, number in owned.values_list("handle", "current__number")
    )
    return [element("documents", *listed)]


@REGISTRY.verb(
    "AddUserHandle",
    "Makes a user the owner of a document, in all its versions.",
    callers=Callers.ACCOUNTS,
    posted=[OWNER, HANDLE],
    optional=[VERSION],
    sign_in=AS_LIBRARIAN,
    changes=True,
    returns="text/plain",
)
def add_user_handle(call: Call) -> Reply:
    actor = actor_for(call.user)
    document = find_document(actor, call[HANDLE])
    actor.must_manage(document.authority_id)
    find_version(document, call.get(VERSION))
    actions.change_owner(actor, document, find_user(call[OWNER]).pk)
    return done()


@REGISTRY.verb(
    "DeleteUserHandle",
    "Leaves a user's document without an owner.",
    callers=Callers.ACCOUNTS,
    posted=[OWNER, HANDLE],
    sign_in=AS_LIBRARIAN,
    changes=True,
    returns="text/plain",
)
def delete_user_handle(call: Call) -> Reply:
    actor = actor_for(call.user)
    document = find_document(actor, call[HANDLE])
    actor.must_manage(document.authority_id)
    _must_own(find_user(call[OWNER]).pk, document.owner_id, call)
    actions.change_owner(actor, document, None)
    return done()


@REGISTRY.verb(
    "AuthenticateUserHandle",
    "Says by its status whether a user owns a document; for that user, or its librarian.",
    callers=Callers.ACCOUNTS,
    posted=[OWNER, HANDLE],
    optional=[VERSION],
    sign_in=SignIn(OWNER, PASSWORD),
    returns="text/plain",
)
def authenticate_user_handle(call: Call) -> Reply:
    actor = actor_for(call.user)
    document = find_document(actor, call[HANDLE])
    find_version(document, call.get(VERSION))
    is_librarian = actor.manages(document.authority_id)
    user = find_user(call[OWNER]) if is_librarian else own_user(actor, call[OWNER])
    _must_own(user.pk, document.owner_id, call)
    return done()


def _must_own(user_id: int, owner_id: int | None, call: Call) -> None:
    if user_id != owner_id:
        raise Invalid(f"'{call[OWNER]}' does not own {call[HANDLE]}.")
