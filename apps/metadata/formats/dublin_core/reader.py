"""All of them are flat lists, whose names differ only in how they are put together."""

import re
from collections.abc import Iterable

from apps.metadata.building import Builder, Named
from apps.metadata.fields import Field, named
from apps.metadata.formats.dublin_core.simple import COMMON_ROLES
from apps.metadata.identifiers import bare_doi, is_web_address
from apps.metadata.languages import language_tag
from apps.metadata.names import read_name
from apps.metadata.record import Subject
from apps.metadata.text import clean_line
from apps.metadata.xml_trees import Element, language_of, name_of, taken

ROOTS = ("dc", "qualifieddc", "qdc", "ol", "thesis", "dublin_core", "dim", "simpledc")
FIELDS = named(
    {
        Field.TITLE: "title",
        Field.SUBTITLE: "title.subtitle",
        Field.ALTERNATIVE_TITLE: "alternative alternativetitle title.alternative title.translated",
        Field.CREATOR: "creator contributor.author creator.author",
        Field.ORGANISATION: "contributor.corporateauthor contributor.corporatename",
        Field.EDITOR: "contributor.editor",
        Field.TRANSLATOR: "contributor.translator",
        Field.ADVISOR: "contributor.advisor contributor.supervisor",
        Field.CONTRIBUTOR: "contributor contributor.other contributor.committeemember"
        " contributor.illustrator",
        Field.TYPE: "type type.dcmi type.genre type.driver type.coar",
        Field.ISSUED: "issued date.issued date.issue date.published",
        Field.OTHER_DATE: "date",
        Field.CREATED: "created date.created",
        Field.AVAILABLE: "available date.available",
        Field.SUBMITTED: "datesubmitted date.submitted",
        Field.ACCEPTED: "dateaccepted date.accepted",
        Field.COPYRIGHTED: "datecopyrighted date.copyright",
        Field.MODIFIED: "modified date.modified date.updated",
        Field.VALID: "valid date.valid",
        Field.LANGUAGE: "language language.iso language.rfc3066",
        Field.ABSTRACT: "abstract description.abstract description"
        " description.abstract.alternative",
        Field.SUBJECT: "subject subject.keyword subject.other subject.alternative"
        " subject.keyword.alternative coverage coverage.spatial coverage.temporal spatial temporal",
        Field.CONTAINER: "source.journal relation.journal journal journal.title"
        " citation.journaltitle citation.title bibliographiccitation.journal identifier.journal"
        " relation.ispartof ispartof source",
        Field.SERIES: "relation.ispartofseries note.series",
        Field.EDITION: "description.edition edition",
        Field.VOLUME: "source.volume citation.volume identifier.volume"
        " bibliographiccitation.volume volume",
        Field.ISSUE: "source.issue citation.issue identifier.issue"
        " bibliographiccitation.issue issue",
        Field.PAGES: "source.pagenumber format.pages pages",
        Field.FIRST_PAGE: "citation.spage citation.startpage identifier.spage identifier.startpage",
        Field.LAST_PAGE: "citation.epage citation.endpage identifier.epage identifier.endpage",
        Field.PUBLISHER: "publisher degree.grantor",
        Field.PLACE: "publisher.place",
        Field.DOI: "identifier.doi",
        Field.ISBN: "identifier.isbn",
        Field.ISSN: "identifier.issn identifier.eissn",
        Field.PMID: "identifier.pmid",
        Field.IDENTIFIER: "identifier identifier.uri identifier.url identifier.other"
        " identifier.govdoc identifier.urn",
        Field.LICENCE: "license rights.license rights.uri",
        Field.RIGHTS: "rights right",
        Field.NOTE: "note note.text description.note description.notes description.sponsorship"
        " tableofcontents description.tableofcontents description.toc",
        Field.ACCESS: "accessrights rights.accessrights rights.access",
    }
)
_AS_THEY_ARE = {"title", "creator", "subject", "description", "identifier", "publisher", "type"}
_EMBARGO_END = "info:eu-repo/date/embargoEnd/"
# As the simple form cites it: `Journal, 12(3), 1-5`.
_CITATION = re.compile(r"(.+?)(?:, (\w*\d\w*)?(?:\(([\w/-]+)\))?)?(?:, (\w*\d[-–]\w*\d))?")


def read(root: Element, builder: Builder) -> None:
    put_terms(builder, terms_in(root))


def terms_in(root: Element) -> list[Named]:
    values = []
    for each in list(root.iterdescendants("*")):
        if not (len(each) or each.keys() or each.getparent() is not root):  # the usual case
            values.append((name_of(each).lower(), taken(each), ""))
            continue
        if len(each) and not (each.text or "").strip() and _name(each) not in FIELDS:
            continue  # only a wrapper
        name, scheme = _name(each), each.get("scheme") or each.get("type", "").rpartition(":")[2]
        if name == "subject" and scheme:
            name = f"subject.{scheme}"
        address = each.get("resource", "") if name in FIELDS else ""
        values.append((name, taken(each) or address, language_of(each)))
    return values


def _name(element: Element) -> str:
    if parts := element.get("element"):  # DSpace
        name = f"{parts}.{element.get('qualifier') or 'none'}".removesuffix(".none")
        return name.lower()
    parent = element.getparent()
    above = "degree." if parent is not None and name_of(parent) == "degree" else ""
    role = f".{role}" if (role := element.get("role")) else ""
    return f"{above}{name_of(element)}{role}".lower()


def field_of(name: str) -> Field | None:
    return FIELDS.get(name, Field.SUBJECT if name.startswith("subject.") else None)


def put_terms(builder: Builder, values: Iterable[Named]) -> None:
    plain = []
    for name, value, language in sorted(values, key=lambda each: each[0] == "description"):
        if name in _AS_THEY_ARE:
            plain.append((name, value, language))
            continue
        element, _, qualifier = name.partition(".")
        text = clean_line(value)
        if name not in FIELDS and element == "subject" and text:
            builder.subjects.append(Subject(text, language_tag(language), qualifier))
        elif name not in FIELDS and element == "contributor" and qualifier in COMMON_ROLES:
            builder.add_name(read_name(text), qualifier)
        elif text.startswith(_EMBARGO_END):
            builder.put(Field.EMBARGO, text)
        elif FIELDS.get(name) is Field.CONTAINER and (is_web_address(text) or bare_doi(text)):
            builder.keep(name, text)
        elif name == "source" and re.fullmatch(r"\d{4}-\d{3}[\dX]", text):  # as OJS has it
            builder.put(Field.ISSN, text)
        elif name in ("source", "ispartof") and (parts := _CITATION.fullmatch(text)):
            plain += _cited(name, parts, language)
        else:
            plain.append((name, value, language))
    if any(name.endswith("abstract") and value.strip() for name, value, _ in plain):
        plain = [("note" if n == "description" else n, *rest) for n, *rest in plain]  # type: ignore[misc]
    builder.put_named(plain, FIELDS)


def _cited(name: str, parts: re.Match[str], language: str) -> list[Named]:
    title, volume, issue, pages = (each or "" for each in parts.groups())
    if not (issue or pages):  # a lone number may be a year
        return [(name, parts[0], language)]
    return [(name, title, ""), ("volume", volume, ""), ("issue", issue, ""), ("pages", pages, "")]
