"""The formats that an Accept header can ask for, by the names that doi.org uses."""

from django.http import HttpRequest

from apps.metadata.formats.datacite.kernel import DATACITE, KERNEL
from apps.metadata.record import Record
from apps.web.machines.schema_org import CONTENT_TYPE as JSON_LD

# Each one's name in `?export=`, and its profile.
FORMATS = {
    JSON_LD: ("json-ld", "https://schema.org"),
    "application/vnd.datacite.datacite+xml": ("datacite", KERNEL),
    "application/vnd.citationstyles.csl+json": ("csl-json", ""),
    "application/x-bibtex": ("bibtex", ""),
    "application/x-research-info-systems": ("ris", ""),
    "application/mods+xml": ("mods", "http://www.loc.gov/mods/v3"),
    "application/marcxml+xml": ("marcxml", "http://www.loc.gov/MARC21/slim"),
    "application/xml": ("dc", "http://www.openarchives.org/OAI/2.0/oai_dc/"),
}
BY_NAME = {name: kind for kind, (name, _profile) in FORMATS.items()}


def offered_for(record: Record) -> dict[str, tuple[str, str]]:
    lacking = "datacite" if DATACITE.lack_in(record) else ""
    return {kind: each for kind, each in FORMATS.items() if each[0] != lacking}


def format_asked(request: HttpRequest, record: Record) -> str:
    """Nothing for the page itself, which is also what an unknown type gets."""
    if named := request.GET.get("export"):
        return named
    if request.headers.get("Accept", "text/html").startswith("text/html,") or not record.title:
        return ""
    offered = offered_for(record)
    kind = request.get_preferred_type(["text/html", *offered, "application/json"])
    kind = BY_NAME["csl-json"] if kind == "application/json" else kind
    return offered[kind][0] if kind in offered else ""
