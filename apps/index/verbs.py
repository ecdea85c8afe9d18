"""The Index service."""

from dataclasses import replace

from lxml import etree

from apps.core.errors import Invalid, NotFound
from apps.index.languages import STEMMERS
from apps.index.protocol import formats
from apps.index.protocol.conditions import authorities_in, in_words, of_authorities
from apps.index.protocol.result_sets import (
    USUAL_TOP,
    ResultSet,
    find_result_set,
    first_reply,
    with_feedback,
)
from apps.index.protocol.upkeep import introduction, offer_update
from apps.meta.routing import must_hold
from apps.meta.services import Kind
from apps.olp import arguments
from apps.olp.arguments import Argument
from apps.olp.calls import Call
from apps.olp.information import offer_service, pointer
from apps.olp.replies import element
from apps.olp.services import Callers, Files, Reply, Service
from apps.registry.actors import actor_for
from apps.repository.queries.documents import find_document, find_version
from apps.repository.verbs.service import VERSION

INDEX = offer_service("Index", "Searches the records and the text of the documents.")
CONDITION = Files(
    "search-condition", "A `search-condition`.", aliases=("file", "search_specification")
)
FEEDBACK = Files("feedback-condition", "A `feedback-condition`.", aliases=("file",))
DOCUMENTS = Files(
    "documents", "A `documents` element, with up to 1,000 of `document`.", are_needed=False
)
FORMAT = Argument("meta_format", arguments.text, "A result format.")
RESULT_SET = Argument("result-set", arguments.text, "The name that a search gave.")
START = Argument("start", arguments.count, "How many to skip; by default, those sent already.")
RESULTS = Argument("results", arguments.count, f"How many to send; {USUAL_TOP} by default.")
# The mediator's example of reading on is addressed to the Index.
ANY_RESULT_SET = replace(RESULT_SET, may_be_omitted=True)

formats.offer_result_formats(INDEX)
offer_update(INDEX, "IndexUpdate")


@INDEX.verb("Identify", "Says what this index is.", callers=Callers.ANYONE)
def identify(call: Call) -> Reply:
    fields = pointer(
        call, "indexedFields", "What can be searched.", INDEX.path("ListIndexedFields")
    )
    stemmed = f"Every language. Words are stemmed in: en, {', '.join(sorted(STEMMERS))}."
    return introduction(call, fields, pointer(call, "supportedLanguage", stemmed, ""))


@INDEX.verb("ListIndexedFields", "Lists the fields and their operators.", callers=Callers.ANYONE)
def list_indexed_fields(call: Call) -> Reply:
    return [formats.meta_format(*formats.field_elements())]


@INDEX.verb("SearchSimple", "Searches for free text.", callers=Callers.ANYONE, files=CONDITION)
@INDEX.verb("SearchFielded", "Searches in fields.", callers=Callers.ANYONE, files=CONDITION)
def search_index(call: Call) -> Reply:
    actor, request = actor_for(call.user), call.posted_xml()
    wanted = formats.result_format(request.xpath("string(format/@name)"))
    within = of_authorities(named := authorities_in(request))
    for name in named:
        must_hold(Kind.INDEX, name)
    found = ResultSet(actor.user_id, wanted, asked_for(request), within)
    return first_reply(actor, found, request, with_headers=True)


def offer_feedback(service: Service, *, with_headers: bool) -> None:
    @service.verb(
        "SearchFeedback",
        "Ranks a result set again, by likeness to its relevant documents.",
        callers=Callers.ANYONE,
        files=FEEDBACK,
    )
    def search_feedback(call: Call) -> Reply:
        actor, request = actor_for(call.user), call.posted_xml()
        return first_reply(actor, with_feedback(actor, request), request, with_headers=with_headers)


offer_feedback(INDEX, with_headers=True)


@INDEX.verb(
    "GetMetadataDocuments",
    "Describes the documents that are posted, or sends more of a result set.",
    callers=Callers.ANYONE,
    fixed=[ANY_RESULT_SET],
    optional=[FORMAT, START, RESULTS],
    files=DOCUMENTS,
)
def get_metadata_documents(call: Call) -> Reply:
    if name := call.get(ANY_RESULT_SET):
        if call.parts or FORMAT in call.values:
            raise Invalid("A result set has its own documents and format.")
        return more_of_result_set(call, name)
    if not call.parts:
        raise Invalid(f"{call.verb.name} needs documents, sent by POST, or a result-set.")
    if START in call.values or RESULTS in call.values:
        raise Invalid("start and results are only for a result-set.")
    actor, wanted = actor_for(call.user), formats.result_format(call.get(FORMAT))
    if len(named := list(call.posted_xml().iter("document"))) > 1000:
        raise Invalid("Name 1,000 documents at most.")
    found = []
    for each in named:
        document, number = find_document(actor, each.get("handle", "").strip()), each.get("version")
        must_hold(Kind.INDEX, document.authority.name)
        version = find_version(document, VERSION.read(number) if number else None)
        if version.withdrawn_at:
            raise NotFound(f"Version {version.number} of {document.handle} was withdrawn.")
        attributes: dict[str, str | int] = {"handle": document.handle, "version": version.number}
        found.append(
            element("document", formats.described(version.record, wanted), attributes=attributes)
        )
    return found


def more_of_result_set(call: Call, name: str) -> Reply:
    actor = actor_for(call.user)
    found = find_result_set(actor, name)
    start, count = call.values.get(START, found.delivered), call.values.get(RESULTS, USUAL_TOP)
    hits = found.results(actor, start, count).hits
    found.delivered = start + len(hits)
    found.keep()
    return [formats.document_element(hit, found.format) for hit in hits]


def asked_for(request: etree._Element) -> str:
    if not (text := in_words(request.find(".//filtering-condition"))):
        raise Invalid("The search-condition has no filtering-condition with a value or a leaf.")
    return text
