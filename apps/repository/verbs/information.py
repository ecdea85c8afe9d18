"""Verbs about the repository as a whole."""

from collections import defaultdict

from django.urls import reverse
from lxml import etree

from apps.metadata.formats.catalogue import XML_FORMATS
from apps.olp.calls import Call
from apps.olp.information import identity, pointer
from apps.olp.replies import element
from apps.olp.services import Callers, Reply
from apps.registry.models import Authority
from apps.registry.queries import the_library
from apps.repository.models import Set
from apps.repository.models.sets import SEPARATOR
from apps.repository.verbs.service import REPOSITORY


@REPOSITORY.verb("Identify", "Says what this repository is.", callers=Callers.ANYONE)
def identify(call: Call) -> Reply:
    library, path = the_library(), REPOSITORY.path
    content = element(
        "contentInfo",
        element("contentDescription", library.description),
        pointer(call, "authorities", "The bodies that publish here.", path("ListAuthorities")),
        pointer(call, "sets", "How the documents are divided.", path("ListSets")),
        pointer(call, "metadataFormats", "Formats of records.", path("ListMetaFormats"), "dc.dtd"),
        pointer(
            call,
            "documentStructure",
            "A document has versions, a version has views, and a view has manifestations.",
            path("DescribeVerb") + "/Structure",
            "sms.dtd",
        ),
    )
    return [
        *identity(call, library.name, library.admin_email),
        pointer(call, "submissionProcedure", "Librarians deposit here.", reverse("admin:index")),
        pointer(call, "harvestInformation", "Lists handles and records.", path("ListContents")),
        element("useRestrictions", "Each document states its own terms."),
        content,
    ]


@REPOSITORY.verb(
    "ListAuthorities", "Lists the authorities, and the sets open to each.", callers=Callers.ANYONE
)
def list_authorities(call: Call) -> Reply:
    specs = [spec.replace(SEPARATOR, ";") for spec in Set.objects.values_list("spec", flat=True)]
    return [
        element(
            "authority",
            element("allowed-sets", *(element("set", attributes={"name": s}) for s in specs)),
            attributes={"name": authority.name, "display": authority.title},
        )
        for authority in Authority.objects.all()
    ]


@REPOSITORY.verb("ListSets", "Lists the hierarchy of sets.", callers=Callers.ANYONE)
def list_sets(call: Call) -> Reply:
    names = list(Authority.objects.values_list("name", flat=True))
    children = defaultdict(list)
    for each in Set.objects.all():
        children[each.parent_id].append(each)

    def describe(set_: Set) -> etree._Element:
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
    return [
        element(
            "meta-format",
            element("namespace", attributes={"name": each.prefix, "uri": each.namespace}),
            attributes={"name": each.name},
        )
        for each in XML_FORMATS
    ]
