"""In Dienst, the Collection service tells what in OLP is Meta's to tell."""

from lxml import etree

from apps.dienst.verbs.services import COLLECTION, INDEX, QM, REPOSITORY
from apps.federation.directory import Directory
from apps.meta.services import BY_AUTHORITY, Kind
from apps.olp.calls import Call
from apps.olp.replies import element
from apps.olp.services import Callers, Reply, Service


@COLLECTION.verb("Regions", "Lists the regions.", callers=Callers.ANYONE)
def regions(call: Call) -> Reply:
    known = Directory(call)
    return [
        element(
            "Region",
            attributes=known.address(known.in_region(Kind.META, name)[0])
            | {"symbol": name, "name": region.title or name},
        )
        for name, region in known.regions.items()
    ]


@COLLECTION.verb("Publishers", "Lists the authorities.", callers=Callers.ANYONE, versions=["3.0"])
def publishers(call: Call) -> Reply:
    return [
        element(
            "publisher",
            attributes={"pretty": each.title, "authority": each.name, "publisher": each.name},
        )
        for each in Directory(call).authorities()
    ]


@COLLECTION.verb(
    "Collection",
    "Lists the servers of this service.",
    callers=Callers.ANYONE,
    versions=["3.0", "1.0"],  # its example calls the second
)
def collection(call: Call) -> Reply:
    return _servers(call, "CollectionServer", Kind.META, COLLECTION)


@COLLECTION.verb("QueryMediators", "Lists the mediators.", callers=Callers.ANYONE, versions=["2.0"])
def query_mediators(call: Call) -> Reply:
    return _servers(call, "QueryMediator", Kind.QM, QM)


@COLLECTION.verb("Indices", "Lists the indexes.", callers=Callers.ANYONE, versions=["4.0"])
def indices(call: Call) -> Reply:
    return _servers(call, "Indexer", Kind.INDEX, INDEX)


@COLLECTION.verb(
    "Repositories", "Lists the repositories.", callers=Callers.ANYONE, versions=["4.0"]
)
def repositories(call: Call) -> Reply:
    return _servers(call, "Repository", Kind.REPOSITORY, REPOSITORY)


def _servers(call: Call, name: str, kind: Kind, service: Service) -> Reply:
    """In the order in which the caller's region tries them."""
    known, servers = Directory(call), []
    for each in known.map.ranked(kind, known.region):
        held = (element("authority", attributes={"name": a.name}) for a in known.authorities(each))
        authorities = [element("Authorities", *held)] if kind in BY_AUTHORITY else []
        attributes = known.address(each) | {"priority": known.priority(each, known.region)}
        servers.append(element(name, *authorities, _verbs(service), attributes=attributes))
    return servers


def _verbs(service: Service) -> etree._Element:
    listed = (
        element(name, *(element("version", each) for each in sorted(versions)))
        for name, versions in sorted(service.verbs.items())
    )
    return element("Verbs", *listed)
