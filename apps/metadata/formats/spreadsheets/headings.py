"""What a column means, by its heading."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from apps.metadata.fields import Field, named
from apps.metadata.formats.dublin_core.reader import field_of
from apps.metadata.formats.ris import web_of_science
from apps.metadata.languages import language_tag

# From plain English, Zotero, Scopus, Web of Science, Embase, Google Scholar, PubMed and Omeka.
HEADINGS = named(
    {
        Field.ID: "id, key, eid, record id, item id, citation key, ut unique wos id, pui",
        Field.TITLE: "title, titles, article title, document title, item title,"
        " titre, titel, título",
        Field.SUBTITLE: "subtitle",
        Field.ALTERNATIVE_TITLE: "other title, alternative title, original title, translated title",
        Field.CREATOR: "author full names, authors, author, author s, author names, author name,"
        " creators, creator, creator s, auteur, auteurs, autor, autores, inventor, artist",
        Field.ORGANISATION: "corporate author, group authors",
        Field.EDITOR: "editors, editor, editor s, book editors",
        Field.TRANSLATOR: "translators, translator",
        Field.ADVISOR: "advisors, advisor, adviser, supervisor, supervisors",
        Field.CONTRIBUTOR: "contributors, contributor",
        Field.TYPE: "item type, itemtype, document type, publication type, resource type, type",
        Field.GENRE: "genre",
        Field.ISSUED: "date, publication date, date of publication, date published, date issued,"
        " issue date, issued, published, year, publication year, pub year, year published, année,"
        " jahr, año",
        Field.CREATED: "date created, created",
        Field.AVAILABLE: "date available",
        Field.ACCESSED: "access date, date accessed",
        Field.LANGUAGE: "language, languages, language of original document, article language",
        Field.ABSTRACT: "abstract, abstract note, summary, description",
        Field.SUBJECT: "subjects, subject, keywords, keyword, key words, tags, manual tags,"
        " automatic tags, author keywords, index keywords, keywords plus, topics, coverage",
        Field.CONTAINER: "published in, publication title, source title, journal, journal title,"
        " journal name, journal book, book title, publication, container title, source",
        Field.SERIES: "series, series title, book series title",
        Field.EDITION: "edition",
        Field.VOLUME: "volume, vol",
        Field.ISSUE: "issue",
        Field.NUMBER: "number, art no, article number, report number",
        Field.PAGES: "pages, page, page range",
        Field.FIRST_PAGE: "page start, start page, first page",
        Field.LAST_PAGE: "page end, end page, last page",
        Field.PUBLISHER: "publisher, book publisher, institution",
        Field.PLACE: "place, place of publication, publisher city, city",
        Field.DOI: "doi",
        Field.URL: "url, urls, link, links, website, link attachments, full text link",
        Field.ISBN: "isbn",
        Field.ISSN: "issn, eissn",
        Field.PMID: "pmid, pubmed id, medline pmid",
        Field.IDENTIFIER: "identifier, identifiers, other identifiers",
        Field.LICENCE: "licence, license",
        Field.RIGHTS: "rights, copyright, terms of use",
        Field.NOTE: "notes, note, comments, comment",
        Field.FILE: "file, files, filename, filenames, file name, file path, file attachments,"
        " attachment, attachments, pdf, file url, pdf url, fulltext url, media, media url",
        Field.ACCESS: "access, access rights, visibility",
        Field.EMBARGO: "embargo, embargo date, embargo until, embargo end, embargoed until",
    },
    ",",
)
OWN_COLUMNS = SETS, HANDLE, REVISION = "Sets", "Handle", "Revision"  # of a librarian's export
_QUALIFIED = re.compile(r"([a-z]+)[.:]([\w.]+)")
_LANGUAGE = re.compile(r"(.*?)\s*(?:\[([\w*-]*)\]|\s@([\w-]+))")
_PREFIX = re.compile(r"(?:dublin core|item type metadata)\s*:\s*")


@dataclass(frozen=True)
class Column:
    heading: str
    field: Field | None
    language: str = ""
    separator: str = ";"
    rank: int = 0  # where only one value fits, the lowest wins


def columns_of(headings: Sequence[str], chosen: Mapping[str, Field | None]) -> list[Column]:
    """What is `chosen` for a heading overrides what it is known to mean."""
    words = [_words(each) for each in headings]
    meanings = _in_company(words)
    has_commas = any(each.startswith("emtree") for each in words)
    chosen = {heading.casefold(): field for heading, field in chosen.items()}
    columns = []
    for heading, name in zip(headings, words, strict=True):
        bare, language = _without_language(heading.casefold())
        qualified = _QUALIFIED.fullmatch(bare)
        field = field_of(qualified[2]) if qualified else meanings.get(name)
        field = Field.FILE if bare.startswith(("filename__", "bundle:original")) else field
        field = chosen.get(heading.casefold(), field)
        is_tags = name == "tags" or (has_commas and field is Field.SUBJECT)
        separator = "||" if qualified and "." in bare else "," if is_tags else ";"
        rank = list(HEADINGS).index(name) if name in HEADINGS else 0
        columns.append(Column(heading, field, language_tag(language), separator, rank))
    return columns


def _without_language(heading: str) -> tuple[str, str]:
    match = _LANGUAGE.fullmatch(heading)
    return (match[1], match[2] or match[3] or "") if match else (heading, "")


def _words(heading: str) -> str:
    bare = _PREFIX.sub("", _without_language(heading.casefold())[0])
    return re.sub(r" \d+$", "", " ".join(re.findall(r"[^\W_]+", bare)))  # `Author 2`


def _in_company(words: Sequence[str]) -> dict[str, Field | None]:
    """Some headings mean something else, or nothing more, beside others."""
    meanings: dict[str, Field | None] = dict(HEADINGS)
    meanings |= {each: Field.SUBJECT for each in words if re.match("emtree .* terms", each)}
    if {"pt", "ti", "so"} <= set(words):  # Web of Science's tags
        meanings |= {tag.lower(): field for tag, field in web_of_science.FIELDS.items()}
        meanings |= {"au": None} if "af" in words else {}
    if "author full names" in words:
        meanings["authors"] = None
    if "source title" in words:
        meanings["source"] = None
    if "issue" not in words and "volume" in words:
        meanings["number"] = Field.ISSUE
    if "item type" in words:
        meanings["type"] = Field.GENRE
    if "document type" in words:
        meanings["publication type"] = None
    if "abstract" in words:
        meanings["description"] = Field.NOTE
    return meanings
