"""What the services that answer from the index say of themselves, and how they are refreshed."""

from lxml import etree

from apps.core.counting import counted
from apps.core.errors import NotAllowed
from apps.index import follower
from apps.index.copies import copy_of
from apps.index.protocol.formats import check_meta_format
from apps.meta.routing import current_route
from apps.olp import arguments
from apps.olp.arguments import Argument
from apps.olp.calls import Call
from apps.olp.information import identity, pointer
from apps.olp.replies import done, element
from apps.olp.services import Callers, Reply, Service
from apps.registry.actors import actor_for
from apps.registry.queries import named_authority, the_library
from apps.repository import actions
from apps.repository.models import Document

FORMAT = Argument("metadata-format", arguments.text, "`olms` or `dc`.")
AUTHORITIES = Argument("authority", arguments.names, "With `force`, only these authorities.")
FORCE = Argument("force", arguments.flag, "Index the caller's authorities' documents again.")
VERBOSE = Argument("verbose", arguments.flag, "Say how many changes were applied.")


def introduction(call: Call, *content: etree._Element) -> Reply:
    library, path = the_library(), call.verb.service.path("ListResultFormats")
    formats = pointer(call, "resultFormats", "The formats of results.", path)
    return [
        *identity(call, library.name, library.admin_email),
        pointer(call, "submissionProcedure", "It takes no submissions.", ""),
        pointer(call, "harvestInformation", "Harvest the Repository instead.", ""),
        element("useRestrictions", "Callers find only what they may read."),
        element("contentInfo", content[0], formats, *content[1:]),
    ]


def offer_update(service: Service, name: str) -> None:
    @service.verb(
        name,
        "Applies now the changes that the worker would apply in a moment, for a librarian.",
        callers=Callers.ACCOUNTS,
        fixed=[FORMAT],
        optional=[AUTHORITIES, FORCE, VERBOSE],
        changes=True,
        returns="text/plain",
    )
    def update(call: Call) -> Reply:
        actor = actor_for(call.user)
        if not actor.is_librarian:
            raise NotAllowed(f"Only a librarian may call {name}.")
        check_meta_format(call[FORMAT])
        named = [named_authority(each) for each in call.get(AUTHORITIES) or ()]
        if call.get(FORCE):
            chosen = (
                Document.objects.filter(authority__in=named) if named else Document.objects.all()
            )
            actions.refresh(actor, chosen, rebuild=True)
        route = current_route()
        if route and route.pinned:
            pending = follower.lag_of(copy_of(route.pinned))
            follower.catch_up_one(copy_of(route.pinned), wait=True)
        else:
            pending = follower.pending()
            follower.catch_up(wait=True)
        return done(f"Applied {counted(pending, 'change')}." if call.get(VERBOSE) else "")
