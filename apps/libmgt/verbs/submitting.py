"""An author's verbs."""

from msgspec import structs

from apps.libmgt import actions
from apps.libmgt.actions.drafting import must_be_submitter
from apps.libmgt.models import Request
from apps.libmgt.queries import likely_authorities
from apps.libmgt.verbs.service import LIBMGT
from apps.meta.routing import must_serve
from apps.meta.services import Kind
from apps.olp import arguments
from apps.olp.arguments import BY_LOGIN, Argument
from apps.olp.calls import Call
from apps.olp.replies import element
from apps.olp.services import Callers, Reply
from apps.registry.actors import actor_for
from apps.repository.drafts import Withdrawal
from apps.repository.packages import PACKAGE, Package
from apps.repository.queries.documents import find_document
from apps.repository.verbs.service import HANDLE
from apps.repository.verbs.submission import (
    AUTHORITY,
    COMMENT,
    NEW_ADDRESS,
    REASON,
    SETS,
    chosen_authority,
    named_sets,
    revised,
)

TYPE = Argument(
    "type",
    arguments.one_of("withdraw", "delete"),
    "`withdraw`, or `delete` to erase the record too.",
)


@LIBMGT.verb(
    "UserSubmit",
    "Deposits a new document, to wait for approval. Its authority is the one named in the "
    "argument or in the structure's handle, else the caller's only one, else `library`.",
    callers=Callers.ACCOUNTS,
    optional=[AUTHORITY, SETS],
    files=PACKAGE,
    sign_in=BY_LOGIN,
    changes=True,
)
def user_submit(call: Call) -> Reply:
    actor, package = actor_for(call.user), Package.of(call.parts)
    name = call.get(AUTHORITY) or package.handle.partition("/")[0]
    authority = chosen_authority(name, likely_authorities(actor))
    must_be_submitter(actor, authority)
    must_serve(Kind.LIBMGT, authority.name)
    set_ids = named_sets(call.get(SETS) or ())
    with package.unpacked(actor) as (draft, source):
        request = actions.submit(actor, authority, structs.replace(draft, set_ids=set_ids), source)
    return [element("doc-id", request.doc_id)]


@LIBMGT.verb(
    "UserSubmitNewVersion",
    "Deposits a new version of the document named in the argument or in the structure.",
    callers=Callers.ACCOUNTS,
    optional=[HANDLE, COMMENT],
    files=PACKAGE,
    sign_in=BY_LOGIN,
    changes=True,
)
def user_submit_new_version(call: Call) -> Reply:
    actor, package = actor_for(call.user), Package.of(call.parts)
    document = revised(actor, call.get(HANDLE), package)
    terms = actions.begin_change(actor, document, Request.Kind.VERSION).file_terms
    with package.unpacked(actor, terms.access) as (draft, source):
        draft = structs.replace(draft, comment=call.get(COMMENT) or "")
        request = actions.submit_version(actor, document, draft, source)
    return [element("doc-id", request.doc_id)]


@LIBMGT.verb(
    "UserWithdraw",
    "Asks for a document to be withdrawn, for its owner.",
    callers=Callers.ACCOUNTS,
    fixed=[TYPE, HANDLE],
    optional=[NEW_ADDRESS, REASON],
    sign_in=BY_LOGIN,
    changes=True,
)
def user_withdraw(call: Call) -> Reply:
    actor = actor_for(call.user)
    document = find_document(actor, call[HANDLE])
    wish = Withdrawal(
        call.get(REASON) or "", None, call.get(NEW_ADDRESS) or "", call[TYPE] == "delete"
    )
    actions.ask_for_withdrawal(actor, document, wish)
    return [element("handle", document.handle), element("type", call[TYPE])]
