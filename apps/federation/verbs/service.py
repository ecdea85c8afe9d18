from apps.meta.services import Kind
from apps.olp.calls import Call
from apps.olp.information import identity, offer_service, pointer
from apps.olp.replies import element
from apps.olp.services import Callers, Reply, is_offered
from apps.registry.queries import the_library

META = offer_service("Meta", "Tells which instances there are, and which to ask in each region.")
# Each part of Identify, with what it says and the verb that tells more.
CONTENT = {
    "publishingAuthority": ("The bodies that publish here.", "ListAuthorities"),
    "collection": ("Replicated, with one master.", "ListCollections"),
    "repository": ("Distributed by authority.", "ListRepositories"),
    "multimediaStorage": ("Distributed by authority.", "ListMultimediaStorages"),
    "libraryManagement": ("Distributed by authority, and replicated.", "ListLibMgts"),
    "index": ("Distributed by authority and language, and replicated.", "ListIndices"),
    "queryMediator": ("Replicated.", "ListQueryMediators"),
    "browse": ("Replicated.", "ListBrowsers"),
    "registry": ("One instance.", "RegionDescription"),
    "personalisedDissemination": ("One instance.", "RegionDescription"),
    "annotation": ("Distributed by authority.", "ListAnnotations"),
    "multilingualThesaurus": ("One instance.", "RegionDescription"),
    "regionalMeta": ("Replicated, with one master.", "ListRegionalMetaServers"),
    "region": ("An order in which instances are tried.", "RegionDescription"),
}


@META.verb("Identify", "Says what this service is.", callers=Callers.ANYONE)
def identify(call: Call) -> Reply:
    library = the_library()
    parts = (pointer(call, name, text, META.path(verb)) for name, (text, verb) in CONTENT.items())
    return [
        *identity(call, library.name, library.admin_email),
        pointer(call, "submissionProcedure", "It takes no submissions.", ""),
        pointer(call, "harvestInformation", "Harvest the Repository instead.", ""),
        element("useRestrictions", "Only a report of a fault needs credentials."),
        element("contentInfo", *parts),
    ]


@META.verb("ListServices", "Lists the services, each with its key.", callers=Callers.ANYONE)
def list_services(call: Call) -> Reply:
    return [
        element(
            "service", attributes={"name": each, "description": each.description, "key": each.key}
        )
        for each in Kind
        if is_offered(each)
    ]
