from collections.abc import Callable

from lxml import etree

from apps.collection.models import Collection
from apps.collection.queries import Branch
from apps.core.errors import Invalid, NotFound
from apps.olp import arguments
from apps.olp.arguments import Argument
from apps.olp.information import offer_service
from apps.olp.replies import element

COLLECTION = offer_service("Collection", "Keeps the library's virtual collections.")
COLLECTION.aliases |= {
    "CreateDefaultCollections": "CreateDefaultCollection",
    "GetCollectionMetaData": "GetCollectionMetadata",
}
ID = Argument("CollectionId", arguments.text, "A collection's id, or its name.")


def named(name: str, find: Callable[[str], Collection]) -> Collection:
    try:
        return find(name)
    except NotFound as error:
        raise Invalid(str(error)) from error  # in OLP, 404 is for documents


def id_of(pk: int) -> str:
    return f"{pk:07}"


def attributes_of(collection: Collection) -> dict[str, str]:
    """A default collection is named as its set is, and described by the set's title."""
    is_default = collection.set_id is not None
    return {
        "name": collection.name if is_default else collection.title,
        "id": id_of(collection.pk),
        "description": collection.description or (collection.title if is_default else ""),
        "subject": collection.subject,
    }


def nested(branches: list[Branch]) -> list[etree._Element]:
    return [
        element("collection", *nested(each.children), attributes=attributes_of(each.collection))
        for each in branches
    ]
