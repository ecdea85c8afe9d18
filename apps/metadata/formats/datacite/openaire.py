"""OpenAIRE's Guidelines for Literature Repositories, version 4."""

from apps.metadata.formats.datacite import kernel
from apps.metadata.formats.dublin_core.simple import DC
from apps.metadata.formats.serving import HOLDING, XmlFormat, enclosing, page_ends
from apps.metadata.holding import Availability, Holding
from apps.metadata.record import Record
from apps.metadata.restrictions import COAR
from apps.metadata.xml import as_uri, leaf, nest

NAMESPACES = {"": "http://namespace.openaire.eu/schema/oaire/", "datacite": kernel.KERNEL, "dc": DC}
SCHEMA = "https://www.openaire.eu/schema/repo-lit/4.0/openaire.xsd"
_P = "datacite:"
_LITERATURE, _OTHER = "literature", "other research product"
_TYPES = {  # COAR's code and label, and the general type
    "article": ("c_816b", "preprint", _LITERATURE),
    "article-journal": ("c_6501", "journal article", _LITERATURE),
    "book": ("c_2f33", "book", _LITERATURE),
    "chapter": ("c_3248", "book part", _LITERATURE),
    "dataset": ("c_ddb1", "dataset", "dataset"),
    "graphic": ("c_ecc8", "still image", _OTHER),
    "map": ("c_12cd", "map", _OTHER),
    "motion_picture": ("c_12ce", "video", _OTHER),
    "musical_score": ("c_18cw", "musical notation", _OTHER),
    "paper-conference": ("c_5794", "conference paper", _LITERATURE),
    "patent": ("c_15cd", "patent", _LITERATURE),
    "periodical": ("c_2659", "periodical", _LITERATURE),
    "personal_communication": ("c_0857", "letter", _LITERATURE),
    "report": ("c_93fc", "report", _LITERATURE),
    "review": ("c_efa0", "review", _LITERATURE),
    "review-book": ("c_ba08", "book review", _LITERATURE),
    "software": ("c_5ce6", "software", "software"),
    "song": ("c_18cc", "sound", _OTHER),
    "speech": ("c_8544", "lecture", _OTHER),
    "thesis": ("c_46ec", "thesis", _LITERATURE),
    "webpage": ("c_7ad9", "website", _OTHER),
}
_ACCESS = {
    Availability.OPEN: ("c_abf2", "open access"),
    Availability.EMBARGOED: ("c_f1cf", "embargoed access"),
    Availability.RESTRICTED: ("c_16ec", "restricted access"),
    Availability.RECORD_ONLY: ("c_14cb", "metadata only access"),
}


def elements(record: Record) -> str:
    code, label, general = _TYPES.get(record.type, ("c_1843", "other", _OTHER))
    (first, last), licence = page_ends(record), record.licence
    # Here these two mean the start and the end of an embargo.
    events = (
        e for e in record.events if e.kind in kernel.EVENTS.keys() - {"accepted", "available"}
    )
    return "".join(
        [
            kernel.titles(record, _P),
            kernel.names(record, kernel.ROLES, _P),
            nest(f"{_P}alternateIdentifiers", kernel.alternates(record, p=_P)),
            nest(
                f"{_P}dates",
                leaf(f"{_P}date", str(record.issued), dateType="Issued"),
                *(leaf(f"{_P}date", str(e.date), dateType=kernel.EVENTS[e.kind]) for e in events),
                HOLDING,
            ),
            *(leaf("dc:language", language) for language in record.languages),
            leaf("dc:publisher", record.publisher),
            leaf(
                "resourceType",
                label,
                resourceTypeGeneral=general,
                uri=f"http://purl.org/coar/resource_type/{code}",
            ),
            *(leaf("dc:description", text.value, text.language) for text in record.abstracts),
            kernel.subjects(record, _P),
            leaf("licenseCondition", licence.name, uri=as_uri(licence.url)) if licence else "",
            leaf("citationTitle", record.container),
            leaf("citationVolume", record.volume),
            leaf("citationIssue", record.issue),
            leaf("citationStartPage", first),
            leaf("citationEndPage", last),
            leaf("citationEdition", record.edition),
            HOLDING,
        ]
    )


def _embargo(holding: Holding) -> str:
    days = {"Accepted": holding.added, "Available": holding.opens_on} if holding.opens_on else {}
    return "".join(leaf(f"{_P}date", str(day or ""), dateType=kind) for kind, day in days.items())


def _own(holding: Holding) -> str:
    code, label = _ACCESS[holding.availability]
    is_open = COAR + _ACCESS[Availability.OPEN][0]
    return "".join(
        [
            leaf(f"{_P}identifier", holding.page_url, identifierType="URL"),
            leaf(f"{_P}rights", label, rightsURI=COAR + code),
            *(
                leaf("file", f.url, accessRightsURI=is_open, mimeType=f.content_type)
                for f in holding.files
            ),
        ]
    )


OPENAIRE = XmlFormat(
    *("oai_openaire", "oai_openaire", NAMESPACES, SCHEMA, elements),
    enclosing("resource", SCHEMA, NAMESPACES, _embargo, _own),
    needs=("creators", "year"),
)
