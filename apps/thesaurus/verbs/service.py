"""The service, and what its verbs share."""

from lxml import etree

from apps.metadata.text import clean_line
from apps.olp import arguments
from apps.olp.arguments import Argument
from apps.olp.information import offer_service
from apps.olp.sessions import InSession
from apps.thesaurus import sessions

MTS = offer_service("MTS", "Keeps thesauri, each language as one of its own.")
MTS.errs_in_xml = MTS.has_free_text = True

in_session = InSession(MTS, sessions.resume)


def named(name: str, description: str, *, takes_the_rest: bool = False) -> Argument[str]:
    def parse(given: str) -> str:
        return arguments.text(clean_line(given))

    return Argument(name, parse, description, takes_the_rest=takes_the_rest)


THESAURUS = named("thesaurusname", "A thesaurus and a language, as in ListThesauri: `unescofr`.")
TERM = named("targetterm", "A term's name.", takes_the_rest=True)


def names_in(holder: etree._Element, tag: str) -> list[str]:
    return [name for each in holder.iter(tag) if (name := clean_line(each.text or ""))]
