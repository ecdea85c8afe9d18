"""DataCite's kernel 4. The parts that OpenAIRE borrows take a prefix."""

from collections.abc import Mapping

from apps.metadata.formats.serving import HOLDING, XmlFormat, enclosing, page_ends
from apps.metadata.holding import Availability, Holding
from apps.metadata.record import Name, Record
from apps.metadata.types import TYPES
from apps.metadata.xml import as_uri, escape, leaf, nest

KERNEL = "http://datacite.org/schema/kernel-4"
SCHEMA = "http://schema.datacite.org/meta/kernel-4/metadata.xsd"
UNAVAILABLE = "(:unav)"
_GENERAL = {
    **dict.fromkeys(("motion_picture", "broadcast"), "Audiovisual"),
    **dict.fromkeys(("graphic", "figure", "map"), "Image"),
    "article": "Preprint",
    "article-journal": "JournalArticle",
    "book": "Book",
    "chapter": "BookChapter",
    "collection": "Collection",
    "dataset": "Dataset",
    "event": "Event",
    "paper-conference": "ConferencePaper",
    "periodical": "Journal",
    "report": "Report",
    "software": "Software",
    "song": "Sound",
    "standard": "Standard",
    "thesis": "Dissertation",
    "document": "Other",
    "": "Other",
}
_HOSTS = {
    "article-journal": "Journal",
    "chapter": "Book",
    "paper-conference": "ConferenceProceeding",
}
ROLES = {"editor": "Editor", "advisor": "Supervisor", "producer": "Producer"}
EVENTS = {
    **{kind: kind.title() for kind in ("accepted", "available", "collected", "copyrighted")},
    "created": "Created",
    "submitted": "Submitted",
    "valid": "Valid",
    "modified": "Updated",
}
_ACCESS = {
    Availability.OPEN: "openAccess",
    Availability.EMBARGOED: "embargoedAccess",
    Availability.RESTRICTED: "restrictedAccess",
}


def titles(record: Record, p: str = "") -> str:
    kinds = [("TranslatedTitle" if n else "", t) for n, t in enumerate(record.titles)]
    kinds += [("AlternativeTitle", text) for text in record.alternative_titles]
    return nest(
        f"{p}titles", *(leaf(f"{p}title", t.value, t.language, titleType=k) for k, t in kinds)
    )


def names(record: Record, roles: Mapping[str, str], p: str = "") -> str:
    creators = [nest(f"{p}creator", _name(name, "creatorName", p)) for name in record.creators]
    contributors = (
        nest(
            f"{p}contributor",
            _name(n, "contributorName", p),
            contributorType=roles.get(n.role, "Other"),
        )
        for n in record.contributors
    )
    unknown = nest(f"{p}creator", leaf(f"{p}creatorName", UNAVAILABLE))
    return nest(f"{p}creators", *(creators or [unknown])) + nest(f"{p}contributors", *contributors)


def _name(name: Name, tag: str, p: str) -> str:
    orcid = name.orcid and f"https://orcid.org/{name.orcid}"
    return "".join(
        [
            leaf(
                p + tag,
                name.inverted,
                nameType="Organizational" if name.organisation else "Personal",
            ),
            leaf(f"{p}givenName", name.given),
            leaf(f"{p}familyName", name.family),
            leaf(
                f"{p}nameIdentifier",
                orcid,
                nameIdentifierScheme="ORCID",
                schemeURI="https://orcid.org",
            ),
            *(leaf(f"{p}affiliation", place) for place in name.affiliations),
        ]
    )


def subjects(record: Record, p: str = "") -> str:
    written = (
        leaf(f"{p}subject", s.value, s.language, subjectScheme=s.scheme, valueURI=as_uri(s.uri))
        for s in record.subjects
    )
    return nest(f"{p}subjects", *written)


def alternates(record: Record, but: str = "", p: str = "") -> str:
    return "".join(
        leaf(f"{p}alternateIdentifier", each.value, alternateIdentifierType=each.scheme.upper())
        for each in record.identifiers
        if each.value != but
    )


def elements(record: Record) -> str:
    events = (
        leaf(
            "date",
            str(e.date),
            dateType=EVENTS.get(e.kind, "Other"),
            dateInformation="" if e.kind in EVENTS else e.kind,
        )
        for e in record.events
    )
    descriptions = [("Abstract", text) for text in record.abstracts]
    descriptions += [("Other", text) for text in record.all_notes]
    licence = record.licence
    general, label = _GENERAL.get(record.type, "Text"), escape(TYPES.get(record.type, ""))
    # The landing page is the identifier or, beside a DOI, one of the others.
    first = leaf("identifier", record.doi, identifierType="DOI")
    others = alternates(record, but=record.doi)
    return "".join(
        [
            first or nest("identifier", HOLDING, identifierType="URL"),
            names(record, ROLES | {"translator": "Translator"}),
            titles(record),
            leaf("publisher", record.publisher or UNAVAILABLE),
            leaf("publicationYear", f"{record.year:04}"),
            f'<resourceType resourceTypeGeneral="{general}">{label}</resourceType>',
            subjects(record),
            nest("dates", leaf("date", str(record.issued), dateType="Issued"), *events),
            leaf("language", record.languages[0] if record.languages else ""),
            nest(
                "alternateIdentifiers",
                first and nest("alternateIdentifier", HOLDING, alternateIdentifierType="URL"),
                others,
            ),
            leaf("version", record.edition),
            nest(
                "rightsList",
                leaf("rights", licence.name, rightsURI=as_uri(licence.url)) if licence else "",
                *(leaf("rights", text.value, text.language) for text in record.rights),
                HOLDING,
            ),
            nest(
                "descriptions",
                *(
                    leaf("description", t.value, t.language, descriptionType=k)
                    for k, t in descriptions
                ),
                leaf("description", record.series, descriptionType="SeriesInformation"),
            ),
            nest("relatedItems", _host(record)),
        ]
    )


def _host(record: Record) -> str:
    first, last = page_ends(record)
    return nest(
        "relatedItem",
        nest("titles", leaf("title", record.container)),
        leaf("volume", record.volume),
        leaf("issue", record.issue),
        leaf("number", record.number),
        leaf("firstPage", first),
        leaf("lastPage", last),
        relatedItemType=_HOSTS.get(record.type, "Other"),
        relationType="IsPublishedIn",
    )


def _access(holding: Holding) -> str:
    term = _ACCESS.get(holding.availability)
    return f'<rights rightsURI="info:eu-repo/semantics/{term}"/>' if term else ""


_ENCLOSE = enclosing("resource", SCHEMA, {"": KERNEL}, lambda each: escape(each.page_url), _access)
DATACITE = XmlFormat(
    "oai_datacite", "oai_datacite", {"": KERNEL}, SCHEMA, elements, _ENCLOSE, needs=("year",)
)
