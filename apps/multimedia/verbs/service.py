"""The service, and its sessions."""

from typing import NamedTuple

from django.utils import timezone
from lxml import etree

from apps.core.addresses import client_address
from apps.core.errors import NotAllowed
from apps.multimedia.models import Session
from apps.olp import arguments
from apps.olp.arguments import PASSWORD, Argument, SignIn
from apps.olp.calls import Call
from apps.olp.information import identity, offer_service, pointer
from apps.olp.replies import element, xml_response
from apps.olp.services import Callers, Reply
from apps.olp.sessions import SESSION_ID, InSession
from apps.registry.actors import Actor, actor_for
from apps.registry.queries import the_library

MDS = offer_service("MDS", "Takes in video and audio, and says where each can be played.")
MDS.errs_in_xml = MDS.has_free_text = True
USERNAME = Argument("username", arguments.text, "The caller's login.", ("login",))
Role = Session.Role


class Sitting(NamedTuple):
    session: Session
    actor: Actor

    def must_approve(self) -> None:
        if self.session.role == Role.USER:
            raise NotAllowed("That needs a session from ApproverLoginForm or AdminLoginForm.")


in_session = InSession(MDS, lambda secret: Sitting(*Session.resume(secret)))


@MDS.verb("Identify", "Says what this service is.", callers=Callers.ANYONE)
def identify(call: Call) -> Reply:
    library = the_library()
    return [
        *identity(call, library.name, library.admin_email),
        element("baseURL", call.url()),  # this service's own name for olp_base_url
        element("descriptions"),
        pointer(call, "submissionProcedure", "RequestUpload, or this form.", "/deposits/new"),
        pointer(call, "harvestInformation", "With all other documents.", "/oai?verb=Identify"),
        element("useRestrictions", "A session needs an account. Each file has its own readers."),
        element(
            "contentInfo", element("contentDescription", "Originals, and copies in H.264 and AAC.")
        ),
    ]


def _declare_login(name: str, role: Role, whose: str) -> None:
    @MDS.verb(
        name,
        f"Begins a session of two hours, for {whose}.",
        callers=Callers.ACCOUNTS,
        sign_in=SignIn(USERNAME, PASSWORD),
        changes=True,
    )
    def log_in(call: Call) -> Reply:
        actor = actor_for(call.user)
        if not {Role.APPROVER: actor.is_librarian, Role.ADMINISTRATOR: actor.is_administrator}.get(
            role, True
        ):
            raise NotAllowed(f"{name} is for {whose}.")
        facts = {
            "sessionid": Session(user_id=actor.user_id or 0, role=role).begin(actor),
            "role": role.value,
            "ipaddress": client_address(call.request),
            "grantedtime": timezone.now().isoformat(timespec="seconds"),
        }
        return xml_response(call.verb, (element(*each) for each in facts.items()), {"status": "OK"})


_declare_login("UserLoginForm", Role.USER, "anyone with an account")
_declare_login("ApproverLoginForm", Role.APPROVER, "a librarian")
_declare_login("AdminLoginForm", Role.ADMINISTRATOR, "an administrator")


@in_session("EndSession", "Ends the session.", changes=True)
def end_session(call: Call, sitting: Sitting) -> list[etree._Element]:
    sitting.session.delete()
    return []


@MDS.verb(
    "GetUserRole",
    "Names the session's user and role.",
    callers=Callers.SESSIONS,
    fixed=[SESSION_ID],
)
def get_user_role(call: Call) -> Reply:
    session, _actor = Session.resume(call[SESSION_ID])
    facts = {"sessionid": call[SESSION_ID], "status": "OK", "username": session.user.username}
    return xml_response(call.verb, [], facts | {"role": session.role.capitalize()})
