from collections.abc import Iterator

from lxml import etree

from apps.olp.arguments import BY_LOGIN, LOGIN
from apps.olp.calls import Call
from apps.olp.information import identity, pointer
from apps.olp.replies import element, xml_response
from apps.olp.services import Callers, Reply
from apps.registry.actors import actor_for
from apps.registry.queries import own_user, the_library
from apps.thesaurus import sessions
from apps.thesaurus.queries import releases
from apps.thesaurus.sessions import Sitting
from apps.thesaurus.verbs.service import MTS, THESAURUS, in_session
from apps.thesaurus.vocabularies import vocabularies


@MTS.verb("Identify", "Says what this service is.", callers=Callers.ANYONE)
def identify(call: Call) -> Reply:
    library, names = the_library(), " ".join(each.name for each in vocabularies(releases()))
    return [
        *identity(call, library.name, library.admin_email),
        pointer(call, "submissionProcedure", "Editors work here.", "/admin/thesaurus/thesaurus/"),
        pointer(call, "harvestInformation", "Readers walk the thesauri here.", "/thesauri/"),
        element("useRestrictions", "A session needs an account. Only editors change a thesaurus."),
        element("contentInfo", element("contentDescription", f"Thesauri: {names or 'none'}.")),
    ]


@MTS.verb(
    "BeginSession",
    "Begins a session of two hours. A thesaurus's editors see its draft, and others its release.",
    callers=Callers.ACCOUNTS,
    fixed=[LOGIN, THESAURUS],
    sign_in=BY_LOGIN,
    changes=True,
)
def begin_session(call: Call) -> Reply:
    actor = actor_for(call.user)
    secret, chosen = sessions.begin(actor, own_user(actor, call[LOGIN]), call[THESAURUS])
    attributes = {"thesaurusname": chosen.name, "status": "OK"}
    return xml_response(call.verb, [element("sessionid", secret)], attributes)


@in_session("EndSession", "Ends the session.", changes=True)
def end_session(call: Call, sitting: Sitting) -> list[etree._Element]:
    sessions.end(sitting)
    return []


@in_session("ListThesauri", "Names each language of each thesaurus.")
def list_thesauri(call: Call, sitting: Sitting) -> Iterator[etree._Element]:
    for each in vocabularies(sitting.shelf):
        facts = {"language": each.language, "title": each.thesaurus.title}
        yield element("thesaurus", each.name, attributes=facts)


@in_session("SetThesaurus", "Turns the session to another thesaurus.", THESAURUS, changes=True)
def set_thesaurus(call: Call, sitting: Sitting) -> list[etree._Element]:
    old = sitting.session.thesaurus.name + sitting.session.language
    new = sessions.turn_to(sitting, call[THESAURUS]).name
    return [element("oldthesaurus", old), element("newthesaurus", new)]
