"""Verbs about the repository as a whole."""

from collections import defaultdict

from django.urls import reverse
from lxml import etree

from apps.meta.routing import authorities_served
from apps.meta.services import Kind
from apps.olp.calls import Call
from apps.olp.information import identity, pointer
from apps.olp.replies import element
from apps.olp.services import Callers, Reply
from apps.registry.models import Authority
from apps.registry.queries import the_library
from apps.repository.files.naming import format_name, suffix_for
from apps.repository.models import MetadataFormat, Set
from apps.repository.models.sets import SEPARATOR, lineage
from apps.repository.queries.formats import library_formats
from apps.repository.verbs.service import REPOSITORY

DTDS = {"dc": "dc", "olms": "olap"}
# For an authority that takes anything: the usual types, for clients that know no wildcard.
ANY_TYPE = ["*/*", "application/pdf", "application/postscript", "text/html", "text/xml"]


@REPOSITORY.verb("Identify", "Says what this repository is.", callers=Callers.ANYONE)
def identify(call: Call) -> Reply:
    library, path = the_library(), REPOSITORY.path
    content = element(
        "contentInfo",
        element("contentDescription", library.description),
        pointer(call, "authorities", "The bodies that publish here.", path("ListAuthorities")),
        pointer(call, "sets", "How the documents are divided.", path("ListSets")),
        *document_model(call),
    )
    return [
        *identity(call, library.name, library.admin_email),
        pointer(call, "submissionProcedure", "Authors deposit here.", reverse("deposits:new")),
        pointer(call, "harvestInformation", "Lists handles and records.", path("ListContents")),
        element("useRestrictions", "Each document states its own terms."),
        content,
    ]


def document_model(call: Call) -> list[etree._Element]:
    path = REPOSITORY.path
    return [
        pointer(
            call, "metadataFormats", "Formats of records.", path("ListMetaFormats"), "olap.dtd"
        ),
        pointer(
            call,
            "documentStructure",
            "A document has versions, a version has views, and a view has manifestations.",
            path("DescribeVerb") + "/Structure",
            "sms.dtd",
        ),
    ]


@REPOSITORY.verb(
    "ListAuthorities", "Lists the authorities, and the sets open to each.", callers=Callers.ANYONE
)
def list_authorities(call: Call) -> Reply:
    def allowed(authority: Authority) -> list[etree._Element]:
        specs = Set.objects.open_to(authority).values_list("spec", flat=True)
        return [element("set", attributes={"name": s.replace(SEPARATOR, ";")}) for s in specs]

    return [
        element(
            "authority",
            element("allowed-sets", *allowed(authority)),
            attributes={"name": authority.name, "display": authority.title},
        )
        for authority in authorities_served(Kind.REPOSITORY).prefetch_related("allowed_sets")
    ]


@REPOSITORY.verb(
    "ListSets", "Lists the hierarchy of sets.", callers=Callers.ANYONE, versions=["1.0", "2.0"]
)
def list_sets(call: Call) -> Reply:
    authorities = authorities_served(Kind.REPOSITORY).prefetch_related("allowed_sets")
    named = {each.name: {s.spec for s in each.allowed_sets.all()} for each in authorities}
    children = defaultdict(list)
    for each in Set.objects.all():
        children[each.parent_id].append(each)

    def describe(set_: Set) -> etree._Element:
        names = [
            name for name, specs in named.items() if not specs or specs & {*lineage(set_.spec)}
        ]
        allowed = (element("authority", attributes={"name": name}) for name in names)
        return element(
            "set",
            element("allowed-authorities", *allowed),
            *map(describe, children[set_.pk]),
            attributes={"name": set_.name, "display": set_.title},
        )

    return [describe(top) for top in children[None]]


@REPOSITORY.verb("ListMetaFormats", "Lists the formats of records.", callers=Callers.ANYONE)
def list_meta_formats(call: Call) -> Reply:
    namespaces = {name: each.namespaces for name, each in library_formats().served.items()}
    namespaces |= {each.name: each.namespaces for each in MetadataFormat.objects.order_by("pk")}
    dtds = {name: call.url(reverse("olp-dtd", args=[file])) for name, file in DTDS.items()}
    return [
        element(
            "meta-format",
            *(
                element("namespace", attributes={"name": p or name, "uri": uri})
                for p, uri in used.items()
            ),
            attributes={"name": name, "dtd": dtds.get(name)},
        )
        for name, used in namespaces.items()
    ]


@REPOSITORY.verb(
    "ListMDFTransformations",
    "Lists the formats in which a record can be submitted, and those it is then served in.",
    callers=Callers.ANYONE,
)
def list_mdf_transformations(call: Call) -> Reply:
    formats = library_formats()

    def source(name: str) -> etree._Element:
        served = (element("destination", attributes={"value": each}) for each in formats.served)
        return element("source", *served, attributes={"value": name})

    return [source(name) for name in formats.sources]


@REPOSITORY.verb(
    "ListSubmissionFormats",
    "Lists the types of file that some authority takes. `*` stands for any.",
    callers=Callers.ANYONE,
)
def list_submission_formats(call: Call) -> Reply:
    return [
        element(
            "manifestation",
            attributes={"name": format_name(f"file{suffix_for(each)}", each), "content-type": each},
        )
        for each in accepted_types()
    ]


def accepted_types() -> list[str]:
    accepted = (each.accepted_types or ANY_TYPE for each in authorities_served(Kind.REPOSITORY))
    return sorted({content_type for types in accepted for content_type in types})
