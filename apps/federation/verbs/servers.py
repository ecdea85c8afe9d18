"""The verbs that list instances."""

from collections.abc import Iterator
from typing import Any

from lxml import etree

from apps.federation.directory import Directory
from apps.federation.verbs.service import META
from apps.meta.services import BY_AUTHORITY, CENTRAL, WITH_MASTER, Kind
from apps.meta.setups import ALL, Instance
from apps.olp import arguments
from apps.olp.arguments import Argument
from apps.olp.calls import Call
from apps.olp.replies import element, xml_response
from apps.olp.services import SERVICES, Callers, Reply, is_offered
from apps.registry.models import Authority
from apps.registry.queries import named_authority
from apps.repository.models import Set
from apps.repository.models.sets import SEPARATOR
from apps.repository.queries.formats import library_formats
from apps.repository.verbs.contents import AUTHORITIES

REGION = Argument("region", arguments.text, "Only this region's, in the order of their priorities.")
VERBS = Argument(
    "verbs", lambda given: arguments.flag(given.replace("ture", "true")), "With each one's verbs."
)
AUTHS = Argument("auths", arguments.flag, "With each one's authorities.")
LISTS: dict[str, tuple[Kind, list[Argument[Any]]]] = {
    "ListRepositories": (Kind.REPOSITORY, [VERBS, AUTHS]),
    "ListMultimediaStorages": (Kind.MDS, [VERBS, AUTHS]),
    "ListLibMgts": (Kind.LIBMGT, [REGION, VERBS, AUTHS]),
    "ListIndices": (Kind.INDEX, [REGION, VERBS, AUTHS]),
    "ListQueryMediators": (Kind.QM, [REGION, VERBS]),
    "ListBrowsers": (Kind.BROWSE, [REGION, VERBS]),
    "ListAnnotations": (Kind.HAS, [VERBS, AUTHS]),
    "ListCollections": (Kind.COLLECTION, [REGION, VERBS]),
    "ListRegionalMetaServers": (Kind.META, [REGION]),
}
GROUPS = {
    Kind.BROWSE: "browsers",
    Kind.LIBMGT: "libmgts",
    Kind.COLLECTION: "collections",
    Kind.META: "rmss",
}


def server(
    known: Directory, instance: Instance, *content: etree._Element, region: str = ""
) -> etree._Element:
    attributes = known.address(instance)
    if region and instance.service not in CENTRAL:
        attributes["priority"] = known.priority(instance, region)
    if instance.service in WITH_MASTER:
        attributes["master"] = "yes" if instance == known.map.master_of(instance.service) else "no"
    if instance.service == Kind.INDEX:
        attributes["meta-format"] = "olms"
    if (languages := instance.languages) != ALL:
        value = "!" * languages.is_complement + "|".join(sorted(languages.listed))
        attributes |= {"filtering_attribute": "dc:language", "filtering_value": value}
    return element(instance.service.key, *content, attributes=attributes)


def _list_servers(call: Call) -> Reply:
    known, service = Directory(call), LISTS[call.verb.name][0]
    if name := call.get(REGION):
        region = known.region_named(name)
        return [server(known, each, region=region) for each in known.in_region(service, region)]
    region = known.region if service == Kind.META else ""
    return [
        server(known, e, *_details(call, known, e), region=region) for e in known.instances(service)
    ]


for _name, (_service, _optional) in LISTS.items():
    META.verb(
        _name, f"Lists the instances of {_service}.", callers=Callers.ANYONE, optional=_optional
    )(_list_servers)


def _details(call: Call, known: Directory, instance: Instance) -> Iterator[etree._Element]:
    if call.get(VERBS):
        names = SERVICES[instance.service].offered_verbs() if is_offered(instance.service) else []
        yield element("verbs", *(element("verb", each) for each in names))
    if call.get(AUTHS):
        yield element(
            "authorities", *(_authority(a, instance) for a in known.authorities(instance))
        )


def _authority(authority: Authority, instance: Instance) -> etree._Element:
    found = element("authority", attributes={"name": authority.name, "display": authority.title})
    if instance.service == Kind.REPOSITORY:
        specs = Set.objects.open_to(authority).values_list("spec", flat=True)
        found.append(
            element("allowed-sets", *(element("set", s.replace(SEPARATOR, ";")) for s in specs))
        )
    return found


def _regions(call: Call, known: Directory) -> list[str]:
    return [known.region_named(name)] if (name := call.get(REGION)) else list(known.regions)


@META.verb(
    "ListRegions",
    "Lists the regions, each with its first Meta instance.",
    callers=Callers.ANYONE,
    optional=[REGION],
)
def list_regions(call: Call) -> Reply:
    known = Directory(call)
    return [
        element(
            "region",
            attributes={**known.address(known.in_region(Kind.META, each)[0]), "name": each},
        )
        for each in _regions(call, known)
    ]


@META.verb(
    "RegionDescription",
    "Gives each region's instances with today's priorities.",
    callers=Callers.ANYONE,
    optional=[REGION],
)
def region_description(call: Call) -> Reply:
    known = Directory(call)
    return [element("Regions", *(_region(known, each) for each in _regions(call, known)))]


def _region(known: Directory, region: str) -> etree._Element:
    def indexer(instance: Instance) -> etree._Element:
        ranks = (
            (a.name, known.priority(instance, region, a.name)) for a in known.authorities(instance)
        )
        each = (element("authority", attributes={"name": n, "priority": p}) for n, p in ranks)
        return server(known, instance, *each, region=region)

    def group(service: Kind) -> Iterator[etree._Element]:
        for each in known.in_region(service, region):
            indexes = known.map.ranked(Kind.INDEX, region) if service == Kind.QM else []
            yield server(known, each, *map(indexer, indexes), region=region)

    return element(
        "region",
        *(element(name, *group(service)) for service, name in {Kind.QM: "qms", **GROUPS}.items()),
        *(each for service in (Kind.REGISTRY, Kind.MTS, Kind.PIDS) for each in group(service)),
        attributes={"name": known.regions[region].title or region, "symbol": region},
    )


@META.verb("ListAuthorities", "Lists all the authorities.", callers=Callers.ANYONE)
def list_authorities(call: Call) -> Reply:
    return [
        element("publisher", attributes={"display": each.title, "authority": each.name})
        for each in Directory(call).authorities()
    ]


@META.verb(
    "ListAuthorities",
    "Lists authorities with their formats, and the instances that serve each.",
    callers=Callers.ANYONE,
    versions=["1.1"],
    optional=[AUTHORITIES],
)
def list_authorities_in_full(call: Call) -> Reply:
    known, formats = Directory(call), library_formats()
    named = dict.fromkeys(map(named_authority, call.get(AUTHORITIES) or ()))
    chosen = list(named or known.authorities())

    def serving(service: Kind, authority: Authority) -> list[Instance]:
        return [each for each in known.instances(service) if each.authorities.has(authority.name)]

    def publisher(authority: Authority) -> etree._Element:
        served = (
            element(
                "metadataformat",
                attributes={
                    "value": name,
                    "source_format": "yes" if name in formats.sources else "no",
                },
            )
            for name in formats.served
        )
        classes = (
            element(
                "class", *(server(known, each) for each in found), attributes={"value": service.key}
            )
            for service in BY_AUTHORITY
            if (found := serving(service, authority))
        )
        names = {
            "pretty": authority.title,
            "publisher": authority.name,
            "authority": authority.name,
        }
        return element(
            "publisher",
            element("metadataformats", *served),
            element("services", *classes),
            attributes=names,
        )

    counts = {
        f"authorities_without_any_{service.key}": sum(not serving(service, each) for each in chosen)
        for service in (Kind.INDEX, Kind.LIBMGT, Kind.REPOSITORY)
    }
    return xml_response(
        call.verb, map(publisher, chosen), counts | {"authorities_processed": len(chosen)}
    )
