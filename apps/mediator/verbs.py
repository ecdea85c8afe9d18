from lxml import etree

from apps.collection.queries import offering
from apps.core.errors import Invalid
from apps.index.conditions import Condition, all_of, any_of
from apps.index.protocol import formats
from apps.index.protocol.conditions import authorities_in, of_authorities, of_languages
from apps.index.protocol.result_sets import ResultSet, first_reply
from apps.index.protocol.upkeep import introduction
from apps.index.queries import Search
from apps.index.verbs import (
    CONDITION,
    RESULT_SET,
    RESULTS,
    START,
    asked_for,
    more_of_result_set,
    offer_feedback,
)
from apps.olp.calls import Call
from apps.olp.information import offer_service, pointer
from apps.olp.replies import element
from apps.olp.services import Callers, Reply
from apps.registry.actors import actor_for
from apps.translation.translating import language_named, translate

QM = offer_service("QM", "Searches collections, and keeps the results under a name.")

formats.offer_result_formats(QM)
offer_feedback(QM, with_headers=False)


@QM.verb("Identify", "Says what this mediator is.", callers=Callers.ANYONE)
def identify(call: Call) -> Reply:
    path = QM.path("ListSearchMethods")
    return introduction(call, pointer(call, "searchMethods", "The ways to search.", path))


@QM.verb("ListSearchMethods", "Lists the searches and their fields.", callers=Callers.ANYONE)
def list_search_methods(call: Call) -> Reply:
    return [_method(call, name, each) for name, each in formats.search_methods().items()]


def _method(call: Call, name: str, fields: list[etree._Element]) -> etree._Element:
    entity = element("entity", attributes={"value": "(collection|authority)"})
    space = element("information-space", entity, formats.operators("and", "or"))
    example = element("example", call.url(QM.path(name)))
    version = element(
        "version",
        example,
        formats.meta_format(space, formats.filtering(fields), is_default=True),
        attributes={"id": "1.0"},
    )
    description = element("description", QM.find(name, "1.0").description)
    return element("Verb", description, element("versions", version), attributes={"name": name})


@QM.verb("SearchSimple", "Searches for free text.", callers=Callers.ANYONE, files=CONDITION)
@QM.verb("SearchFielded", "Searches in fields.", callers=Callers.ANYONE, files=CONDITION)
def search_collections(call: Call) -> Reply:
    actor, request = actor_for(call.user), call.posted_xml()
    found = _result_set(call, request)
    found.within += of_languages(request)
    return first_reply(actor, found, request, with_headers=False)


@QM.verb(
    "SearchAcross",
    "Searches in other languages too: from the `filtering`'s into the condition's `target`.",
    callers=Callers.ANYONE,
    files=CONDITION,
)
def search_across(call: Call) -> Reply:
    actor, request = actor_for(call.user), call.posted_xml()
    found, source = _result_set(call, request), request.xpath("string(.//filtering/@value)").strip()
    targets = request.xpath("string(.//filtering-condition/@target)").replace("|", " ").split()
    translated = translate(
        actor, Search(found.text), language_named(source), list(map(language_named, targets))
    )
    found.rewording = translated.search.rewording
    return first_reply(actor, found, request, with_headers=False)


def _result_set(call: Call, request: etree._Element) -> ResultSet:
    formats.check_meta_format(request.xpath("string(meta_format/@name)"))
    wanted = formats.result_format(request.xpath("string(meta_format/@result_set_format_name)"))
    within = _of_collections(request, call.verb.name) or of_authorities(authorities_in(request))
    return ResultSet(actor_for(call.user).user_id, wanted, asked_for(request), within)


def _of_collections(request: etree._Element, verb: str) -> tuple[Condition, ...]:
    names = filter(None, (each.get("name", "").strip() for each in request.iter("collection")))
    conditions = [offering(name, "search", verb).resolved for name in names]
    operator = request.xpath("string(information_space/op/@value)").strip().lower() or "or"
    if operator not in ("and", "or"):
        raise Invalid(f"Collections are combined by 'and' or 'or', not by '{operator}'.")
    return ((all_of if operator == "and" else any_of)(conditions),) if conditions else ()


@QM.verb(
    "GetMetadataDocuments",
    "Sends more of a result set.",
    callers=Callers.ANYONE,
    fixed=[RESULT_SET],
    optional=[START, RESULTS],
)
def get_metadata_documents(call: Call) -> Reply:
    return more_of_result_set(call, call[RESULT_SET])
