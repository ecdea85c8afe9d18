from django.http import HttpResponse
from lxml import etree

from apps.collection.models import Collection
from apps.collection.queries import collections_served, find_collection, tree_of
from apps.collection.verbs.service import COLLECTION, ID, attributes_of, id_of, named, nested
from apps.olp import arguments
from apps.olp.arguments import Argument
from apps.olp.calls import Call
from apps.olp.information import identity, pointer
from apps.olp.replies import element, xml_response
from apps.olp.services import Callers, Reply
from apps.registry.queries import the_library

OWNER = Argument("owner", arguments.text, "Only those that this login owns.")
EVERY_SERVICE: dict[str, list[str]] = {"search": [], "browse": []}


@COLLECTION.verb("Identify", "Says what this service is.", callers=Callers.ANYONE)
def identify(call: Call) -> Reply:
    library, path = the_library(), COLLECTION.path
    profile = path("DescribeVerb") + "/CreateCollection"
    return [
        *identity(call, library.name, library.admin_email),
        pointer(call, "submissionProcedure", "Librarians make them here.", path("AdminLoginForm")),
        pointer(call, "harvestInformation", "Lists the collections.", path("ListCollections")),
        element("useRestrictions", "A collection shows each reader only what they may read."),
        element(
            "contentInfo",
            pointer(call, "collectionProfile", "A collection.", profile, "Collection.dtd"),
        ),
    ]


@COLLECTION.verb(
    "ListCollections", "Lists the tree of collections.", callers=Callers.ANYONE, optional=[OWNER]
)
def list_collections(call: Call) -> Reply:
    found, login = collections_served(), (call.get(OWNER) or "").lower()
    owned = (each for each in found if _owner_of(each).lower() == login)
    return nested(tree_of(owned if login else found))


@COLLECTION.verb(
    "GetCollectionMetadata",
    "Describes a collection. Its condition is written as in the search box.",
    callers=Callers.ANYONE,
    fixed=[ID],
)
def get_collection_metadata(call: Call) -> HttpResponse:
    found = named(call[ID], find_collection)
    return xml_response(call.verb, metadata_of(found), attributes_of(found), name="collection")


def metadata_of(found: Collection) -> list[etree._Element]:
    services = EVERY_SERVICE if found.services is None else found.services
    parent = {"id": id_of(found.parent_id) if found.parent_id else ""}
    return [
        element("owner", element("login", _owner_of(found))),
        _membership(found),
        element("services", *(_service(name, verbs) for name, verbs in services.items())),
        element("parent-collection", attributes=parent),
    ]


def _owner_of(collection: Collection) -> str:
    if collection.set_id:
        return "Collection Service"
    return collection.owner.username if collection.owner else ""


def _membership(collection: Collection) -> etree._Element:
    words = collection.condition_in_words
    pair = element(
        "pair", element("authorities"), element("filtering-condition", attributes={"value": words})
    )
    sources = [element("source", attributes={"id": id_of(pk)}) for pk in collection.source_ids]
    operator = {"op": "and" if collection.needs_all_sources else "or"}
    composed = [element("sources", *sources, attributes=operator)] if sources else []
    return element("filtering-condition", pair, *composed, attributes={"meta-format": "olms"})


def _service(name: str, verbs: list[str]) -> etree._Element:
    each = (element("verb", attributes={"name": verb}) for verb in verbs)
    return element("service", *each, attributes={"name": name})
