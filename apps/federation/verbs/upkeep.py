"""Reports of faults, and the synchronising of Collection instances."""

from urllib.parse import urlsplit

from apps.collection.queries import collections_served
from apps.collection.verbs.reading import metadata_of
from apps.collection.verbs.service import COLLECTION, attributes_of
from apps.core.errors import Invalid
from apps.federation.verbs.configuration import SERVICE
from apps.federation.verbs.service import META
from apps.meta import replicas, reports
from apps.meta.queries import Map
from apps.meta.routing import Route, current_route
from apps.meta.services import Kind
from apps.meta.setups import Instance
from apps.olp import arguments
from apps.olp.arguments import Argument
from apps.olp.calls import Call
from apps.olp.replies import done, element
from apps.olp.services import Callers, Reply
from apps.registry.actors import actor_for

HOST = Argument("host", arguments.text, "An instance's name, or this library's host.")
PORT = Argument("port", arguments.count, "No effect: all instances have this library's.")
REQUEST = Argument("request", arguments.anything, "The request that failed.")
MESSAGE = Argument("error_message", arguments.anything, "What it answered; by default `time out`.")


def _addressed(call: Call, route: Route, service: Kind) -> list[Instance]:
    """The library's own host stands for all the service's instances."""
    instances = route.map.setup.of(service)
    if call[HOST].lower() == urlsplit(call.site).hostname:
        return instances
    if named := [each for each in instances if each.name == call[HOST].lower()]:
        return named
    names = ", ".join(each.name for each in instances)
    raise Invalid(f"There is no {service} instance at '{call[HOST]}'. There are: {names}.")


@META.verb(
    "ServerBugReport",
    "Reports that an instance failed. Meta probes it, and reroutes only if it fails that too.",
    callers=Callers.ACCOUNTS,
    fixed=[SERVICE, HOST, PORT],
    optional=[REQUEST, MESSAGE],
    changes=True,
    returns="text/plain",
)
def server_bug_report(call: Call) -> Reply:
    route = current_route() or Route(Map())
    instances = _addressed(call, route, call[SERVICE])
    route.master(Kind.META)
    text = f"{call.get(MESSAGE) or 'time out'} {call.get(REQUEST) or ''}"
    for each in instances:
        reports.report_from_outside(route.map, each, text, actor_for(call.user).user_id)
    return done()


@COLLECTION.verb(
    "Synchronise",
    "Brings a slave level with its master; sent to the master, every slave that is not down. "
    "For an administrator.",
    callers=Callers.ACCOUNTS,
    fixed=[HOST, PORT],
    changes=True,
    returns="text/plain",
)
def synchronise(call: Call) -> Reply:
    actor_for(call.user).must_administer()
    route = current_route() or Route(Map())
    if call[HOST].lower() not in (each.name for each in route.map.setup.of(Kind.META)):
        _addressed(call, route, Kind.COLLECTION)  # it must come from one of the two
    route.master(Kind.COLLECTION)
    slaves = replicas.slaves_of(route.map, Kind.COLLECTION)
    awake = [each for each in slaves if route.map.state_of(each).condition != "down"]
    replicas.synchronise([route.pinned] if route.pinned and route.pinned in slaves else awake)
    return done()


@COLLECTION.verb(
    "SynchroniseCollection",
    "Describes every collection that the instance has, for an administrator.",
    callers=Callers.ACCOUNTS,
)
def synchronise_collection(call: Call) -> Reply:
    actor_for(call.user).must_administer()
    return [
        element("collection", *metadata_of(each), attributes=attributes_of(each))
        for each in collections_served()
    ]
