import dataclasses
import re

from msgspec import structs

from apps.metadata.attachments import attachment_at
from apps.metadata.building import Builder
from apps.metadata.fields import Field
from apps.metadata.identifiers import bare_orcid
from apps.metadata.languages import language_tag
from apps.metadata.licences import is_licence_address
from apps.metadata.names import read_name, read_person
from apps.metadata.record import Name, Subject
from apps.metadata.restrictions import is_access_term, restriction_in
from apps.metadata.text import clean_line
from apps.metadata.xml_trees import Element, language_of, line, lines, put_each, taken

_HOST = "relatedItems/relatedItem[@relationType='IsPublishedIn']"
_PLAIN = {
    "language": Field.LANGUAGE,
    "description": Field.ABSTRACT,
    "citationTitle": Field.CONTAINER,
    "citationVolume": Field.VOLUME,
    "citationIssue": Field.ISSUE,
    "citationStartPage": Field.FIRST_PAGE,
    "citationEndPage": Field.LAST_PAGE,
    "citationEdition": Field.EDITION,
    f"{_HOST}/titles/title": Field.CONTAINER,
    f"{_HOST}/volume": Field.VOLUME,
    f"{_HOST}/issue": Field.ISSUE,
    f"{_HOST}/number": Field.NUMBER,
    f"{_HOST}/firstPage": Field.FIRST_PAGE,
    f"{_HOST}/lastPage": Field.LAST_PAGE,
    f"{_HOST}/edition": Field.EDITION,
    "version": Field.EDITION,
    "relatedIdentifiers/*[@relatedIdentifierType='ISSN'][@relationType='IsPartOf']": Field.ISSN,
    "relatedIdentifiers/*[@relatedIdentifierType='EISSN'][@relationType='IsPartOf']": Field.ISSN,
}
_TITLES = {"": Field.TITLE, "TranslatedTitle": Field.TITLE, "Subtitle": Field.SUBTITLE}
_DESCRIPTIONS = {"Abstract": Field.ABSTRACT, "SeriesInformation": Field.SERIES}
_ROLES = {"other": "", "supervisor": "advisor"}
_UNKNOWN = re.compile(r"\(?:(?:una[cvlps]|unkn|none|null|tba|etal)\)?")  # DataCite's codes


def read(root: Element, builder: Builder) -> None:
    for each in root.iter():
        if _UNKNOWN.fullmatch((each.text or "").strip()):
            each.text = None
    for each in sorted(root.findall("titles/title"), key=lambda each: bool(each.get("titleType"))):
        field = _TITLES.get(each.get("titleType", ""), Field.ALTERNATIVE_TITLE)
        builder.put(field, taken(each), language_of(each))
    for each in root.findall("creators/creator"):
        builder.add_name(_name(each, "creatorName"), None)
    for each in root.findall("contributors/contributor"):
        role = re.sub(
            r"(?<=[a-z])(?=[A-Z])", "-", clean_line(each.get("contributorType", ""))
        ).lower()
        builder.add_name(_name(each, "contributorName"), _ROLES.get(role, role))
    put_each(builder, root, {"publisher": Field.PUBLISHER})
    put_each(builder, root, _PLAIN)
    for each in root.findall("resourceType"):
        builder.put(Field.TYPE, taken(each))
        if not builder.has_type and each.get("uri") is None:
            builder.put(Field.TYPE, each.get("resourceTypeGeneral", ""))
    _put_descriptions(builder, root)
    for each in root.findall("identifier") + root.findall("alternateIdentifiers/*"):
        scheme = each.get("identifierType") or each.get("alternateIdentifierType", "")
        builder.add_identifier(taken(each), scheme)
    _put_dates(builder, root)
    _put_rights(builder, root)


def _put_descriptions(builder: Builder, root: Element) -> None:
    for each in root.findall("subjects/subject"):
        if text := clean_line(taken(each)):
            scheme, uri = (clean_line(each.get(key, "")) for key in ("subjectScheme", "valueURI"))
            builder.subjects.append(Subject(text, language_tag(language_of(each)), scheme, uri))
    for each in root.findall("descriptions/description"):
        field = _DESCRIPTIONS.get(each.get("descriptionType", ""), Field.NOTE)
        builder.put(field, taken(each), language_of(each))


def _name(element: Element, tag: str) -> Name:
    whole = element.find(tag)
    kind = "" if whole is None else whole.get("nameType", "")
    text, family, given = (
        line(element, tag),
        line(element, "familyName"),
        line(element, "givenName"),
    )
    if kind == "Organizational":
        name = Name(organisation=text)
    elif family and (given or family != text):
        name = Name(
            family,
            given,
            text.removeprefix(f"{family}, {given}, ")
            if text.startswith(f"{family}, {given}, ")
            else "",
        )
    else:
        name = (read_person if kind else read_name)(text)
    found = (e for e in element.findall("nameIdentifier") if "orcid" in str(e.attrib).lower())
    orcid = next(filter(None, (bare_orcid(clean_line(taken(each))) for each in found)), "")
    return structs.replace(name, orcid=orcid, affiliations=tuple(lines(element, "affiliation")))


def _put_dates(builder: Builder, root: Element) -> None:
    for each in root.findall("dates/date"):
        kind = clean_line(each.get("dateType", "")).lower()
        if kind == "issued":
            builder.put(Field.ISSUED, taken(each))
        else:
            said = clean_line(each.get("dateInformation", "")) if kind == "other" else ""
            builder.add_event(said or {"updated": "modified"}.get(kind, kind), taken(each))
    builder.put(Field.ISSUED, line(root, "publicationYear"))


def _put_rights(builder: Builder, root: Element) -> None:
    for each in root.findall(".//rights") + root.findall("licenseCondition"):
        address, text = each.get("rightsURI") or each.get("uri", ""), taken(each)
        if is_access_term(address):
            builder.put(Field.ACCESS, address)
        elif is_licence_address(address) or each.tag == "licenseCondition" or (address and text):
            builder.put(Field.LICENCE, text)
            builder.put(Field.LICENCE, address)
        else:
            builder.put(Field.RIGHTS, text or address, language_of(each))
    for each in root.findall("file"):
        if address := clean_line(taken(each)):
            file = attachment_at(address, content_type=each.get("mimeType", ""))
            restriction, doubts = restriction_in(filter(None, [each.get("accessRightsURI")]))
            builder.attachments.append(dataclasses.replace(file, restriction=restriction))
            builder.warnings += doubts
