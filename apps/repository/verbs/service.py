"""The service, and the arguments that its verbs share."""

from apps.olp import arguments
from apps.olp.arguments import Argument
from apps.olp.calls import Call
from apps.olp.information import offer_service
from apps.registry.actors import Actor, actor_for
from apps.repository import handles
from apps.repository.models import Document, Version
from apps.repository.queries.documents import find_document, find_version

REPOSITORY = offer_service("Repository", "Keeps documents: their records, structure and files.")


def handle(given: str) -> str:
    if not handles.is_handle(given):
        raise ValueError("written as authority/name")
    return given


HANDLE = Argument(
    "handle", handle, "`authority/name`, in any letter case; the slash may be `%2F`.", segments=2
)
VERSION = Argument("version", arguments.ordinal, "The document's version; by default the latest.")
VIEW = Argument("view", arguments.text, "A view, with `;` between nested names: `book;chapter1`.")


def addressed(call: Call) -> tuple[Actor, Document, Version]:
    actor = actor_for(call.user)
    document = find_document(actor, call[HANDLE])
    return actor, document, find_version(document, call.get(VERSION))
