"""The service, and the arguments that its verbs share."""

from dataclasses import replace

from apps.collection.models import Collection
from apps.collection.queries import find_collection
from apps.metadata.text import clean_line
from apps.metadata.types import TYPES
from apps.olp import arguments
from apps.olp.arguments import Argument
from apps.olp.calls import Call
from apps.olp.information import identity, offer_service, pointer
from apps.olp.replies import element
from apps.olp.services import Callers, Reply
from apps.registry.actors import Actor, actor_for
from apps.registry.queries import the_library
from apps.repository.verbs.service import HANDLE

UI = offer_service("UserInterface", "Leads to the site's pages, and does what their forms do.")
UI.has_free_text = True

ALL, TEXT, MULTIMEDIA, ANNOTATIONS = "all", "text", "multimedia", "annotations"
RECORDED_TYPES = ("motion_picture", "song", "broadcast")


def _type_state(given: str) -> str:
    if (found := given.lower()) not in (ALL, TEXT, MULTIMEDIA, ANNOTATIONS, *TYPES):
        raise ValueError("All, Text, Multimedia, Annotations, or a type such as thesis")
    return found


def line(given: str) -> str:
    return arguments.text(clean_line(given))


COLLECTION = Argument("collectionState", line, "A collection's id or short name, or `All`.")
TYPE = Argument(
    "typeState", _type_state, "`All`, `Text`, `Multimedia`, `Annotations`, or a CSL type."
)
DOCUMENT = replace(HANDLE, name="DocumentID", segments=1, takes_the_rest=True)


def collection_in(call: Call) -> Collection | None:
    name = call.get(COLLECTION) or ALL
    return None if name.lower() == ALL else find_collection(name)


def reader_of(call: Call) -> Actor:
    """For showing only: here, unlike in a change, a browser's cookie counts."""
    return actor_for(call.user if call.user.is_authenticated else call.request.user)


@UI.verb("Identify", "Says what this service is.", callers=Callers.ANYONE)
def identify(call: Call) -> Reply:
    library = the_library()
    return [
        *identity(call, library.name, library.admin_email),
        pointer(call, "submissionProcedure", "Authors deposit here.", "/deposits/new"),
        pointer(call, "harvestInformation", "Harvesters collect here.", "/oai?verb=Identify"),
        element("useRestrictions", "A submit verb changes something only with credentials."),
        element("contentInfo", element("contentDescription", f"The pages of {library.name}.")),
    ]
