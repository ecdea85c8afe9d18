from apps.core.errors import NotAllowed
from apps.libmgt.verbs.service import LIBMGT
from apps.meta.routing import authorities_served
from apps.meta.services import Kind
from apps.olp.arguments import BY_LOGIN
from apps.olp.calls import Call
from apps.olp.information import identity, pointer
from apps.olp.replies import element
from apps.olp.services import Callers, Reply
from apps.registry.actions import begin_session
from apps.registry.actors import actor_for
from apps.registry.queries import the_library
from apps.registry.verbs.rights import authority_list
from apps.registry.verbs.service import caller
from apps.repository.verbs.information import document_model


@LIBMGT.verb("Identify", "Says what this service is.", callers=Callers.ANYONE)
def identify(call: Call) -> Reply:
    library, path = the_library(), LIBMGT.path
    return [
        *identity(call, library.name, library.admin_email),
        pointer(call, "submissionProcedure", "Authors deposit here.", path("UserSubmitForm")),
        pointer(call, "harvestInformation", "Requests are private, and cannot be harvested.", ""),
        element("useRestrictions", "Each authority says who may deposit with it."),
        element(
            "contentInfo",
            element("contentDescription", "Requests that wait for a librarian's decision."),
            pointer(call, "authorities", "The bodies that publish here.", path("ListAuthorities")),
            *document_model(call),
        ),
    ]


@LIBMGT.verb("ListAuthorities", "Lists the authorities.", callers=Callers.ANYONE)
def list_authorities(call: Call) -> Reply:
    return [
        element("authority", attributes={"name": each.name, "display": each.title})
        for each in authorities_served(Kind.LIBMGT)
    ]


@LIBMGT.verb(
    "AdminLogin",
    "Lists the authorities of which the caller is a librarian, and begins a two-hour session.",
    callers=Callers.ACCOUNTS,
    sign_in=BY_LOGIN,
    changes=True,
)
def admin_login(call: Call) -> Reply:
    actor = actor_for(call.user)
    if not actor.is_librarian:
        raise NotAllowed("This account is no authority's librarian.")
    own = authority_list(None if actor.is_administrator else actor.librarian_of)
    return [own, element("session-id", begin_session(actor, caller(call)))]
