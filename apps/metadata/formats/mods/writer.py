from msgspec import structs

from apps.metadata.dates import Date
from apps.metadata.formats.serving import HOLDING, XmlFormat, enclosing, page_ends
from apps.metadata.holding import Availability, Holding
from apps.metadata.record import Name, Record, Text
from apps.metadata.roles import relator_term
from apps.metadata.types import TYPES
from apps.metadata.xml import as_uri, leaf, nest

NAMESPACES = {"": "http://www.loc.gov/mods/v3", "xlink": "http://www.w3.org/1999/xlink"}
SCHEMA = "http://www.loc.gov/standards/mods/v3/mods-3-8.xsd"
_DATES = {"created": "dateCreated", "modified": "dateModified", "valid": "dateValid"}
_DATES |= {"copyrighted": "copyrightDate"}


def elements(record: Record) -> str:
    licence = record.licence
    return "".join(
        [
            *(_title(text, "translated" if n else "") for n, text in enumerate(record.titles)),
            *(_title(text, "alternative") for text in record.alternative_titles),
            *(_name(name, "author") for name in record.creators),
            *(_name(name, relator_term(name.role)) for name in record.contributors),
            leaf("genre", TYPES.get(record.type, "")),
            leaf("genre", record.genre),
            _origin(record),
            *(
                nest("language", leaf("languageTerm", tag, type="code", authority="rfc5646"))
                for tag in record.languages
            ),
            *(leaf("abstract", text.value, text.language) for text in record.abstracts),
            *(leaf("note", text.value, text.language) for text in record.all_notes),
            *(
                nest(
                    "subject",
                    leaf("topic", s.value),
                    xml_lang=s.language,
                    authority=s.scheme,
                    valueURI=as_uri(s.uri),
                )
                for s in record.subjects
            ),
            _host(record),
            nest("relatedItem", _title(Text(record.series)), type="series"),
            *(
                leaf(
                    "identifier",
                    each.value,
                    type={"url": "uri", "id": "local"}.get(each.scheme, each.scheme),
                )
                for each in record.identifiers
            ),
            leaf("identifier", record.number, type="report number"),
            leaf(
                *("accessCondition", licence.name),
                type="use and reproduction",
                displayLabel="License",
                xlink_href=as_uri(licence.url),
            )
            if licence
            else "",
            *(
                leaf("accessCondition", t.value, t.language, type="use and reproduction")
                for t in record.rights
            ),
            HOLDING,
        ]
    )


def _title(text: Text, kind: str = "") -> str:
    return nest("titleInfo", leaf("title", text.value), type=kind, xml_lang=text.language)


def _name(name: Name, role: str) -> str:
    return nest(
        "name",
        leaf("namePart", name.organisation),
        leaf("namePart", name.family, type="family"),
        leaf("namePart", name.given, type="given"),
        leaf("namePart", name.suffix, type="termsOfAddress"),
        leaf("nameIdentifier", name.orcid and f"https://orcid.org/{name.orcid}", type="orcid"),
        *(leaf("affiliation", place) for place in name.affiliations),
        nest("role", leaf("roleTerm", role, type="text")),
        type="corporate" if name.organisation else "personal",
    )


def _origin(record: Record) -> str:
    return nest(
        "originInfo",
        nest("place", leaf("placeTerm", record.place, type="text")),
        leaf("publisher", record.publisher),
        _date("dateIssued", record.issued) if record.issued else "",
        *(
            _date(_DATES[each.kind], each.date)
            if each.kind in _DATES
            else leaf("dateOther", str(each.date), type=each.kind)
            for each in record.events
        ),
        leaf("edition", record.edition),
    )


def _date(name: str, date: Date) -> str:
    encoding = "w3cdtf" if (date.year or 0) > 0 else ""
    if date.end and name == "dateIssued":
        ends = {"start": structs.replace(date, end=None), "end": date.end}
        return "".join(leaf(name, str(d), encoding=encoding, point=p) for p, d in ends.items())
    qualifier = "approximate" if date.approximate else ""
    return leaf(name, str(date), encoding="" if date.end else encoding, qualifier=qualifier)


def _host(record: Record) -> str:
    first, last = page_ends(record)
    pages = leaf("start", first) + leaf("end", last) if last else leaf("list", first)
    part = nest(
        "part",
        nest("detail", leaf("number", record.volume), type="volume"),
        nest("detail", leaf("number", record.issue), type="issue"),
        nest("extent", pages, unit="pages"),
    )
    return (
        nest("relatedItem", _title(Text(record.container)), part, type="host")
        if record.container
        else part
    )


def _own(holding: Holding) -> str:
    closure = {Availability.EMBARGOED: f"Embargoed until {holding.opens_on}"}
    closure |= {Availability.RESTRICTED: "Restricted access", Availability.OPEN: "Open access"}
    page = leaf(
        "url", as_uri(holding.page_url), usage="primary display", access="object in context"
    )
    return (
        nest(
            "location",
            page,
            *(leaf("url", as_uri(f.url), access="raw object") for f in holding.files),
        )
        + leaf(
            "accessCondition", closure.get(holding.availability, ""), type="restriction on access"
        )
        + nest("recordInfo", leaf("recordIdentifier", holding.name))
    )


MODS = XmlFormat(
    "mods", "mods", NAMESPACES, SCHEMA, elements, enclosing("mods", SCHEMA, NAMESPACES, _own)
)
