"""The service, and what its verbs share: a session, and a reply that says `OK`."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from lxml import etree

from apps.metadata.text import clean_line
from apps.olp import arguments
from apps.olp.arguments import Argument
from apps.olp.calls import Call
from apps.olp.information import offer_service
from apps.olp.replies import xml_response
from apps.olp.services import Callers, Files, Reply
from apps.thesaurus import sessions
from apps.thesaurus.sessions import Sitting

MTS = offer_service("MTS", "Keeps thesauri, each language as one of its own.")
MTS.errs_in_xml = MTS.has_free_text = True

Handler = Callable[[Call, Sitting], Iterable[etree._Element]]


def named(name: str, description: str, *, takes_the_rest: bool = False) -> Argument[str]:
    def parse(given: str) -> str:
        return arguments.text(clean_line(given))

    return Argument(name, parse, description, takes_the_rest=takes_the_rest)


SESSION = named("sessionid", "From BeginSession.")
THESAURUS = named("thesaurusname", "A thesaurus and a language, as in ListThesauri: `unescofr`.")
TERM = named("targetterm", "A term's name.", takes_the_rest=True)


def in_session(
    name: str,
    description: str,
    *fixed: Argument[Any],
    optional: Sequence[Argument[Any]] = (),
    posted: str = "",
    changes: bool = False,
) -> Callable[[Handler], Handler]:
    def declare(handler: Handler) -> Handler:
        def answer(call: Call) -> Reply:
            children = handler(call, sessions.resume(call[SESSION]))
            return xml_response(call.verb, children, {"sessionid": call[SESSION], "status": "OK"})

        MTS.verb(
            name,
            description,
            callers=Callers.SESSIONS,
            fixed=[SESSION, *fixed],
            optional=optional,
            files=Files("file", posted) if posted else None,
            changes=changes,
        )(answer)
        return handler

    return declare


def names_in(holder: etree._Element, tag: str) -> list[str]:
    return [name for each in holder.iter(tag) if (name := clean_line(each.text or ""))]
