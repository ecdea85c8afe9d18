"""A record in schema.org's terms, as JSON-LD."""

import json
from typing import Any

from apps.metadata.holding import Availability, Holding
from apps.metadata.identifiers import web_address
from apps.metadata.record import Name, Record

CONTENT_TYPE = "application/ld+json"
_TYPES = {
    **dict.fromkeys(("article", "article-journal", "paper-conference"), "ScholarlyArticle"),
    **dict.fromkeys(("motion_picture", "broadcast"), "VideoObject"),
    **dict.fromkeys(("graphic", "figure"), "ImageObject"),
    "article-magazine": "Article",
    "article-newspaper": "NewsArticle",
    "book": "Book",
    "chapter": "Chapter",
    "dataset": "Dataset",
    "manuscript": "Manuscript",
    "map": "Map",
    "report": "Report",
    "review": "Review",
    "software": "SoftwareSourceCode",
    "song": "AudioObject",
    "thesis": "Thesis",
    "webpage": "WebPage",
}
# So that it can stand in a script element, whatever its text.
_ESCAPES = {ord(each): f"\\u{ord(each):04x}" for each in "<>&"}


def type_of(record: Record) -> str:
    return _TYPES.get(record.type, "CreativeWork")


def described(record: Record, holding: Holding) -> str:
    doi = next((web_address(each) for each in record.identifiers if each.scheme == "doi"), "")
    is_data, is_open = record.type == "dataset", holding.availability is Availability.OPEN
    files = [
        _thing("DataDownload" if is_data else "MediaObject", contentUrl=each.url)
        | {"encodingFormat": each.content_type}
        for each in holding.files
    ]
    whole = "Periodical" if record.type.startswith("article") else "Book"
    work = _thing(
        type_of(record),
        name=record.title,
        alternateName=[each.value for each in (*record.titles[1:], *record.alternative_titles)],
        url=holding.page_url,
        identifier=doi,
        author=list(map(_agent, record.creators)),
        editor=[_agent(each) for each in record.contributors if each.role == "editor"],
        datePublished=record.year and str(record.issued).partition("/")[0],
        description=record.abstracts[0].value if record.abstracts else "",
        keywords=[each.value for each in record.subjects],
        inLanguage=list(record.languages),
        publisher=record.publisher and _thing("Organization", name=record.publisher),
        isPartOf=record.container and _thing(whole, name=record.container),
        license=record.licence and (record.licence.url or record.licence.name),
        **{"distribution" if is_data else "encoding": files},
    )
    if holding.availability is not Availability.RECORD_ONLY:
        work["isAccessibleForFree"] = is_open
    work = {"@context": "https://schema.org", "@id": doi or holding.page_url, **work}
    return json.dumps(work, ensure_ascii=False).translate(_ESCAPES)


def _agent(name: Name) -> dict[str, Any]:
    if name.organisation:
        return _thing("Organization", name=name.organisation)
    return _thing(
        "Person",
        name=str(name),
        givenName=name.given,
        familyName=name.family,
        affiliation=[_thing("Organization", name=each) for each in name.affiliations],
        **{"@id": name.orcid and f"https://orcid.org/{name.orcid}"},
    )


def _thing(kind: str, **facts: Any) -> dict[str, Any]:
    return {"@type": kind} | {name: value for name, value in facts.items() if value}
