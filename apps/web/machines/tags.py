"""A page's meta tags, for Google Scholar and for previews of links."""

from collections.abc import Iterator

from apps.metadata.formats.serving import page_ends
from apps.metadata.record import Record

Tag = tuple[str, str]
_CONTAINERS = {
    "paper-conference": "conference_title",
    "chapter": "inbook_title",
    **dict.fromkeys(("article-journal", "article-magazine", "review"), "journal_title"),
}
_PUBLISHERS = {"thesis": "dissertation_institution", "report": "technical_report_institution"}


def for_scholar(record: Record, page_url: str, pdf_url: str) -> list[Tag]:
    return [(f"citation_{name}", text) for name, text in _facts(record, page_url, pdf_url) if text]


def _facts(record: Record, page_url: str, pdf_url: str) -> Iterator[Tag]:
    yield "title", record.title
    for name in record.creators:
        yield "author", name.inverted
        yield from (("author_institution", each) for each in name.affiliations)
        yield "author_orcid", name.orcid
    if (issued := record.issued) and issued.year:  # a whole date, or else the year alone
        parts = (issued.year, issued.month, issued.day) if issued.day else (issued.year,)
        yield "publication_date", "/".join(f"{each:02}" for each in parts)
    if record.type in _CONTAINERS:
        yield _CONTAINERS[record.type], record.container
    yield _PUBLISHERS.get(record.type, "publisher"), record.publisher
    yield "technical_report_number", record.number if record.type == "report" else ""
    yield from (("volume", record.volume), ("issue", record.issue))
    yield from zip(("firstpage", "lastpage"), page_ends(record), strict=True)
    yield from ((e.scheme, e.value) for e in record.identifiers if e.scheme in ("issn", "isbn"))
    yield "doi", record.doi
    yield "language", next(iter(record.languages), "")
    yield "keywords", "; ".join(each.value for each in record.subjects)
    yield from (("abstract_html_url", page_url), ("pdf_url", pdf_url))


def for_previews(record: Record, page_url: str, picture_url: str, site_name: str) -> list[Tag]:
    """Open Graph."""
    tags = {
        "og:type": "book" if record.type == "book" else "article",
        "og:title": record.title,
        "og:url": page_url,
        "og:description": record.abstracts[0].value[:300] if record.abstracts else "",
        "og:image": picture_url,
        "og:site_name": site_name,
    }
    return [(name, text) for name, text in tags.items() if text]
