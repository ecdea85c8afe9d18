"""Verbs that open a thesaurus or a term. A session of MTS says which thesaurus and language."""

from dataclasses import replace

from django.http import HttpResponseRedirect, QueryDict
from django.urls import reverse

from apps.core.errors import Invalid
from apps.core.filling import filled_in
from apps.metadata.text import clean_line
from apps.olp.calls import Call
from apps.olp.pages import RETURNS, page_verb
from apps.olp.services import Callers, Reply
from apps.olp.sessions import SESSION_ID
from apps.thesaurus import sessions
from apps.thesaurus.admin.terms import NEW_TERM
from apps.thesaurus.queries import equivalences_of, releases, seen_by
from apps.thesaurus.schemes import Concept
from apps.thesaurus.verbs import reading
from apps.thesaurus.verbs.concepts import NAME
from apps.thesaurus.verbs.service import THESAURUS, named, names_in
from apps.thesaurus.vocabularies import Vocabulary, find_vocabulary, vocabularies
from apps.ui.verbs.displaying import POSTED_STREAM, STREAM, parsed, stream_in
from apps.ui.verbs.service import UI, reader_of
from apps.web.links import SearchLinks

ANY_THESAURUS = replace(THESAURUS, may_be_omitted=True)
WORDS = named("searchString", "Letters that begin a word of a term.", takes_the_rest=True)
TARGET = named("targetterm", "A term's name, in the session's thesaurus.")
TERM = named("term", "A term's name.")
SESSION_IN_PATH = replace(SESSION_ID, may_be_omitted=True)
TERM_IN_PATH = replace(TERM, may_be_omitted=True, takes_the_rest=True)
STREAM_IN_PATH = replace(STREAM, may_be_omitted=True, takes_the_rest=True)
KIN = {"broader": "Broader_Term", "narrower": "Narrower_Term", "related": "Related_Term"}


def _page(own: Vocabulary, concept: Concept | None = None, find: str = "") -> str:
    """What has not been released is seen only at the desk."""
    released = releases(own.thesaurus.name)
    if not released or (concept and concept.uri not in released[0].scheme.concepts):
        return _at_desk(own, str(concept.number) if concept else "", find)
    page = own.thesaurus.get_absolute_url() + (f"{concept.number}/" if concept else "")
    return SearchLinks(page, [("in", own.language)]).replaced("find", find)


def _at_desk(own: Vocabulary, term: str, find: str = "") -> str:
    page = reverse("admin:thesaurus_thesaurus_change", args=[own.thesaurus.pk])
    if term:
        page = reverse("admin:thesaurus_thesaurus_term", args=[own.thesaurus.pk, term])
    return SearchLinks(page, [("language", own.language)]).replaced("q", find)


def _shelf(call: Call, secret: str | None) -> list[Vocabulary]:
    """The vocabularies to look in, the likeliest first."""
    if secret:
        return [sessions.resume(secret).vocabulary]
    return list(vocabularies(seen_by(reader_of(call))))


def _chosen(call: Call, name: str) -> Vocabulary:
    secret = call.get(SESSION_ID)
    return find_vocabulary(
        name, sessions.resume(secret).shelf if secret else seen_by(reader_of(call))
    )


@page_verb(
    UI,
    "displayThesaurus",
    "Leads to the thesaurus that is named, or the session's, or else to the list of them. With "
    "a `target`, to that term. ListTerms' other arguments are taken, and change nothing.",
    [ANY_THESAURUS],
    [SESSION_ID, reading.TARGET, reading.DISPLAY, reading.SELECTION, reading.STATUS],
)
def display_thesaurus(call: Call) -> str:
    target = call.get(reading.TARGET)
    if name := call.get(ANY_THESAURUS):
        own = _chosen(call, name)
    elif secret := call.get(SESSION_ID):
        own = sessions.resume(secret).vocabulary
    elif target:
        raise Invalid("A target needs a thesaurusname or a sessionid.")
    else:
        return reverse("thesauri")
    return _page(own, own.find(target) if target else None)


@page_verb(
    UI,
    "performThesaurusChange",
    "Leads to another thesaurus, and turns the session to it if one is given.",
    [THESAURUS],
    [SESSION_ID],
)
def perform_thesaurus_change(call: Call) -> str:
    if secret := call.get(SESSION_ID):
        sessions.turn_to(sessions.resume(secret), call[THESAURUS])
    return _page(_chosen(call, call[THESAURUS]))


@page_verb(UI, "submitThesaurusSearch", "Leads to the terms that match.", [SESSION_ID, WORDS])
def submit_thesaurus_search(call: Call) -> str:
    own, letters = sessions.resume(call[SESSION_ID]).vocabulary, call[WORDS].rstrip("*")
    if "*" in letters:
        raise Invalid("A * can only end searchString here. MTS's SearchTerm also finds endings.")
    return _page(own, find=letters)


@page_verb(
    UI,
    "displayTermTranslation",
    "Leads to the term's one equivalent in that thesaurus and language. If it has none or several, "
    "to its own page, which lists them.",
    [SESSION_ID, TARGET, THESAURUS],
)
def display_term_translation(call: Call) -> str:
    sitting = sessions.resume(call[SESSION_ID])
    own, other = sitting.vocabulary, find_vocabulary(call[THESAURUS], sitting.shelf)
    concept = own.find(call[TARGET])
    stated = (
        uri for e in equivalences_of(concept, sitting.shelf) for part in e.union for uri in part
    )
    found = {uri for uri in (concept.uri, *stated) if other.has(uri)}
    return (
        _page(other, other.scheme.concepts[found.pop()]) if len(found) == 1 else _page(own, concept)
    )


@page_verb(
    UI,
    "displayTermInfo",
    "Leads to a term's page. Without a session, all thesauri are tried.",
    [SESSION_IN_PATH, TERM_IN_PATH],
    [SESSION_ID, TERM],
)
def display_term_info(call: Call) -> str:
    shelf = _shelf(call, call.get(SESSION_IN_PATH) or call.get(SESSION_ID))
    if not (name := call.get(TERM_IN_PATH) or call.get(TERM)):
        raise Invalid("displayTermInfo needs a term.")
    for own in (each for each in shelf if each.seek(name)):
        return _page(own, own.find(name))
    raise Invalid(f"There is no term '{name}'.")


@UI.verb(
    "generateTermEditForm",
    "Leads to the form for a term, or for a new one, filled in from a `Concept` as ListTerm sends "
    "it.",
    callers=Callers.ANYONE,
    fixed=[STREAM_IN_PATH],
    optional=[STREAM, THESAURUS, SESSION_ID],
    files=POSTED_STREAM,
    returns=RETURNS,
)
def generate_term_edit_form(call: Call) -> Reply:
    in_path, wanted = call.get(STREAM_IN_PATH), call.get(THESAURUS)
    posted = parsed(call, in_path) if in_path else stream_in(call)
    if not (name := clean_line(posted.findtext(".//Name") or "")):
        raise Invalid("Post a <Concept> whose <Definition> has a <Name>.")
    if not (shelf := [_chosen(call, wanted)] if wanted else _shelf(call, call.get(SESSION_ID))):
        raise Invalid("There is no thesaurus yet.")
    own = next((each for each in shelf if each.seek(name)), shelf[0])
    held, values = own.find(name) if own.seek(name) else None, QueryDict(mutable=True)
    if held is None:
        values[f"name-{own.language}"] = name
    if note := posted.findtext(".//Scope_Note"):
        values[f"note-{own.language}"] = note
    for field, tag in KIN.items():
        if kin := [e for holder in posted.iter(tag) for e in names_in(holder, NAME)]:
            values[field] = "\n".join(kin)
    page = _at_desk(own, str(held.number) if held else NEW_TERM)
    return HttpResponseRedirect(filled_in(page, values))
