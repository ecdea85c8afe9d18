"""The service, and its sessions."""

import dataclasses
from typing import NamedTuple

from lxml import etree

from apps.annotation.models import Session
from apps.meta.routing import authorities_served
from apps.meta.services import Kind
from apps.olp import arguments
from apps.olp.arguments import BY_LOGIN, LOGIN, Argument
from apps.olp.calls import Call
from apps.olp.information import identity, offer_service, pointer
from apps.olp.replies import element, xml_response
from apps.olp.services import Callers, Reply
from apps.olp.sessions import InSession
from apps.registry.actors import Actor, actor_for
from apps.registry.features import Feature
from apps.registry.queries import own_user, the_library
from apps.repository.verbs.service import handle

HAS = offer_service("HAS", "Keeps annotations on documents, and links between them.")
HAS.errs_in_xml, HAS.is_offered = True, Feature.ANNOTATIONS.is_on
HAS.aliases["DisplayAnnotation"] = "DisplayAnnotations"


def spaced_handle(given: str) -> str:
    """The examples have spaces after slashes."""
    return handle(given.replace(" ", ""))


ANNOTATION = Argument("annotation_handle", spaced_handle, "`authority/name`.", segments=2)
DOCUMENT = Argument("document_handle", spaced_handle, "`authority/name`.", segments=2)
GROUPS = Argument("grouplist", arguments.names, "Act as a member of only these of one's groups.")
PROJECTS = Argument("projectlist", arguments.names, "Likewise: a project is a group.")


class Sitting(NamedTuple):
    session: Session
    actor: Actor


def _resume(secret: str) -> Sitting:
    session, actor = Session.resume(secret)
    if session.group_ids is not None:
        actor = dataclasses.replace(actor, group_ids=actor.group_ids & set(session.group_ids))
    return Sitting(session, actor)


in_session = InSession(HAS, _resume)


@HAS.verb("Identify", "Says what this service is.", callers=Callers.ANYONE)
def identify(call: Call) -> Reply:
    library, served = the_library(), authorities_served(Kind.HAS).order_by("name")
    content = f"Annotations on documents of: {' '.join(each.name for each in served)}."
    return [
        *identity(call, library.name, library.admin_email),
        pointer(call, "submissionProcedure", "Readers write and search here.", "/annotations/"),
        pointer(call, "harvestInformation", "The public ones.", "/ODL/Annotate?verb=Identify"),
        element("useRestrictions", "A session needs an account. Authors choose who reads theirs."),
        element("contentInfo", element("contentDescription", content)),
    ]


@HAS.verb(
    "BeginSession",
    "Begins a session of two hours.",
    callers=Callers.ACCOUNTS,
    fixed=[LOGIN],
    optional=[GROUPS, PROJECTS],
    sign_in=BY_LOGIN,
    changes=True,
)
def begin_session(call: Call) -> Reply:
    actor = actor_for(call.user)
    # Its own, even for an administrator, who may not read others' private notes.
    user = own_user(dataclasses.replace(actor, is_administrator=False), call[LOGIN])
    named = {each.lower() for each in (*(call.get(GROUPS) or ()), *(call.get(PROJECTS) or ()))}
    ids = [each.pk for each in user.reader_groups.all() if each.name.lower() in named]
    secret = Session(user=user, group_ids=ids if named else None).begin(actor)
    facts = {"login": user.username, "status": "OK"}
    return xml_response(call.verb, [element("sessionid", secret)], facts)


@in_session("EndSession", "Ends the session.", changes=True)
def end_session(call: Call, sitting: Sitting) -> list[etree._Element]:
    sitting.session.delete()
    return []
