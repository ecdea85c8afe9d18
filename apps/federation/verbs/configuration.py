"""What all instances have in common: formats and fields."""

from django.urls import reverse
from lxml import etree

from apps.browse.verbs import FIELDS
from apps.federation.verbs.service import META
from apps.index.protocol import formats
from apps.meta.services import Kind, kind_named
from apps.metadata.formats.serving import XmlFormat
from apps.olp.arguments import Argument
from apps.olp.calls import Call
from apps.olp.replies import element, xml_response
from apps.olp.services import Callers, Reply
from apps.repository.queries.formats import library_formats
from apps.repository.verbs.information import DTDS

# The elements whose text may have several lines.
MEMO_FIELDS = {
    "dc": ("dc:description", "dc:rights"),
    "qdc": ("dc:description", "dcterms:abstract", "dc:rights"),
    "olms": ("dc:description", "dcq:description.abstract", "olms:note"),
    "rfc1807": ("abstract", "notes"),
    "mods": ("abstract", "note"),
}


def _service(given: str) -> Kind:
    if found := kind_named(given):
        return found
    raise ValueError(f"one of {', '.join(each.key for each in Kind)}")


SERVICE = Argument("service", _service, "A service's key or name, as in ListServices.")


@META.verb(
    "MDFDetails",
    "Describes the formats of records.",
    callers=Callers.ANYONE,
    versions=["1.0", "1.1"],
)
def mdf_details(call: Call) -> Reply:
    described = (_format(call, each) for each in library_formats().served.values())
    return xml_response(call.verb, described, name="metadataformats")


def _format(call: Call, served: XmlFormat) -> etree._Element:
    name, dtd = served.name, DTDS.get(served.name)
    memos = [element("memofield", attributes={"value": each}) for each in MEMO_FIELDS.get(name, ())]
    return element(
        "metadataformat",
        *(
            element("namespace", attributes={"name": p or name, "uri": uri})
            for p, uri in served.namespaces.items()
        ),
        element("doc", f"Its schema is {served.schema_url(call.site)}"),
        *([element("memofields", *memos)] if memos else []),
        attributes={
            "value": name,
            "dtd": call.url(reverse("olp-dtd", args=[dtd])) if dtd else None,
            "contenttype": "text/xml",
            "displayname": served.prefix,
            "pattern": f"%s_{name}.xml",
            "variable": "name",
            "internal": 1,
        },
    )


@META.verb(
    "ServiceConfigDescription",
    "Gives the fields and result formats that all of a service's instances share.",
    callers=Callers.ANYONE,
    fixed=[SERVICE],
)
def service_config_description(call: Call) -> Reply:
    service, content = call[SERVICE], []
    if service == Kind.BROWSE:
        fields = (
            element("field", element("type", "string"), attributes={"name": f}) for f in FIELDS
        )
        results = element("result-formats", *formats.format_elements())
        content = [formats.meta_format(element("browsable-fields", *fields), results)]
    elif service == Kind.INDEX:
        content = [formats.meta_format(formats.filtering(formats.fields_with_feedback()))]
    elif service == Kind.QM:
        content = [
            element(
                "verb", formats.meta_format(formats.filtering(fields)), attributes={"name": name}
            )
            for name, fields in formats.search_methods().items()
        ]
    return [element("service", *content, attributes={"name": service.key})]
