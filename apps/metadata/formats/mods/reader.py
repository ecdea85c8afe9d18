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
from apps.metadata.roles import role_named
from apps.metadata.text import clean_line
from apps.metadata.xml_trees import Element, language_of, line, lines, name_of, put_each, taken

_PLAIN = {
    "recordInfo/recordIdentifier": Field.ID,
    "genre": Field.TYPE,
    "abstract": Field.ABSTRACT,
    "tableOfContents": Field.NOTE,
    "originInfo/edition": Field.EDITION,
    "originInfo/dateValid": Field.VALID,
    "originInfo/dateModified": Field.MODIFIED,
    "originInfo/copyrightDate": Field.COPYRIGHTED,
}
_PART = {
    "part/detail[@type='volume']/number": Field.VOLUME,
    "part/detail[@type='issue']/number": Field.ISSUE,
    "part/detail[@type='number']/number": Field.ISSUE,
    "part/extent/start": Field.FIRST_PAGE,
    "part/extent/end": Field.LAST_PAGE,
    "part/extent/list": Field.PAGES,
    "part/detail[@type='page']/number": Field.PAGES,
    "identifier[@type='issn']": Field.ISSN,
    "identifier[@type='isbn']": Field.ISBN,
    "identifier[@type='report number']": Field.NUMBER,
}
_CARD_PUNCTUATION = re.compile(r"(?:\s+[:;/=]|\s*,)+$")


def read(root: Element, builder: Builder) -> None:
    for each in sorted(root.findall("titleInfo"), key=lambda each: bool(each.get("type"))):
        is_own = each.get("type") in (None, "", "translated") or not builder.first(Field.TITLE)
        builder.put(
            Field.TITLE if is_own else Field.ALTERNATIVE_TITLE, _title(each), _language(each)
        )
    for each in root.findall("name"):
        _put_name(builder, each)
    put_each(builder, root, _PLAIN)
    _put_origin(builder, root)
    for each in root.findall("relatedItem"):
        _put_related(builder, each)
    put_each(builder, root, _PART)
    for each in root.findall("subject"):
        _put_subject(builder, each)
    for each in root.findall("language"):
        terms = lines(each, "languageTerm")
        builder.put(Field.LANGUAGE, next(filter(language_tag, terms), "".join(terms[:1])))
    for each in root.findall("note"):
        if each.get("type") not in ("statement of responsibility", "admin", "private"):
            builder.put(Field.NOTE, taken(each), language_of(each))
    _put_addresses(builder, root)
    _put_conditions(builder, root)
    if not builder.has_type:
        kind = line(root, "typeOfResource")
        is_book = kind == "text" and any(each.scheme == "isbn" for each in builder.identifiers)
        builder.put(Field.TYPE, "book" if is_book else kind)


def _trimmed(text: str) -> str:
    return _CARD_PUNCTUATION.sub("", text)


def _language(element: Element) -> str:
    title = element.find("title")
    return language_of(element) or ("" if title is None else language_of(title))


def _title(info: Element) -> str:
    article, title = line(info, "nonSort"), _trimmed(line(info, "title"))
    title = article + ("" if article.endswith(("'", "’", "-")) else " ") + title
    title = ": ".join([title.strip(), *map(_trimmed, lines(info, "subTitle"))])
    return ". ".join([title, *lines(info, "partNumber"), *lines(info, "partName")])


def _put_name(builder: Builder, element: Element) -> None:
    family, given = (
        " ".join(lines(element, f"namePart[@type='{t}']")) for t in ("family", "given")
    )
    parts = [
        clean_line(taken(each)) for each in element.findall("namePart") if not each.get("type")
    ]
    whole = ". ".join(filter(None, parts)) or (
        "" if family or given else line(element, "displayForm")
    )
    if family or given:
        suffix = line(element, "namePart[@type='termsOfAddress']")
        name = Name(
            family or whole, given, suffix if re.fullmatch(r"[JS]r\.?|I[IV]I?", suffix) else ""
        )
    elif element.get("type") in ("corporate", "conference"):
        name = Name(organisation=whole)
    else:
        name = (read_person if element.get("type") else read_name)(whole)
    ids = [*lines(element, "nameIdentifier[@type='orcid']"), element.get("valueURI", "")]
    orcid = next(filter(None, map(bare_orcid, filter(None, ids))), "")
    name = structs.replace(name, orcid=orcid, affiliations=tuple(lines(element, "affiliation")))
    roles = [role_named(text) for text in lines(element, "role/roleTerm")]
    builder.add_name(
        name, None if None in roles or not roles else max(filter(None, roles), default="")
    )


def _put_origin(builder: Builder, root: Element, of_host: bool = False) -> None:
    for field, paths in (
        (Field.PUBLISHER, ("originInfo/publisher", "originInfo/agent/namePart")),
        (Field.PLACE, ("originInfo/place/placeTerm",)),
    ):
        found = [e for path in paths for e in root.findall(path) if e.get("type") != "code"]
        for each in () if of_host and builder.first(field) else found:
            builder.put(field, _trimmed(clean_line(taken(each))))
    if of_host and builder.first(Field.ISSUED):
        return
    issued = _dates(root, "originInfo/dateIssued") or _dates(root, "part/date")
    for text in issued:
        builder.put(Field.ISSUED, text)
    for text in _dates(root, "originInfo/dateCreated"):
        builder.put(Field.CREATED if issued else Field.OTHER_DATE, text)
    for each in root.findall("originInfo/dateOther"):
        builder.add_event(clean_line(each.get("type", "")) or "other", taken(each))


def _dates(root: Element, path: str) -> list[str]:
    """Those that are encoded first; a start and an end as one."""
    found = sorted(root.findall(path), key=lambda each: not each.get("encoding"))
    dates: list[str] = []
    for each in found:
        text = clean_line(taken(each))
        if each.get("point") == "end" and dates:
            dates[-1] += f"/{text}" if text[:4].isdigit() and text != "9999" else ""
        elif text:
            dates.append(f"ca. {text}" if each.get("qualifier") == "approximate" else text)
    return dates


def _put_related(builder: Builder, item: Element) -> None:
    info = item.find("titleInfo")
    is_host = item.get("type") == "host" or (not item.get("type") and item.find("part") is not None)
    if item.get("type") == "series" and info is not None:
        builder.put(Field.SERIES, _title(info))
    elif is_host:
        builder.put(Field.CONTAINER, "" if info is None else _title(info), name="relatedItem")
        put_each(builder, item, _PART)
        _put_origin(builder, item, of_host=True)
        for each in item.findall("name"):
            if "editor" in [role_named(term.text or "") for term in each.iterfind("role/roleTerm")]:
                _put_name(builder, each)


def _put_subject(builder: Builder, subject: Element) -> None:
    parts = [each for each in subject if name_of(each) not in ("geographicCode", "cartographics")]
    # Parts with vocabularies of their own are separate terms, and not one divided heading.
    is_list = any(each.get("valueURI") for each in parts)
    for group in [[each] for each in parts] if is_list else [parts]:
        leaves = (each for part in group for each in part.iter() if not len(each))
        if text := " -- ".join(filter(None, (clean_line(taken(each)) for each in leaves))):
            scheme, uri = (subject.get(k) or group[0].get(k, "") for k in ("authority", "valueURI"))
            language = language_tag(language_of(subject) or language_of(group[0]))
            builder.subjects.append(Subject(text, language, clean_line(scheme), clean_line(uri)))


def _put_addresses(builder: Builder, root: Element) -> None:
    for each in root.findall("identifier"):
        if each.get("invalid") != "yes":
            builder.add_identifier(taken(each), each.get("type", ""))
    known = {each.value for each in builder.identifiers}
    for each in root.findall("location/url"):
        if each.get("access") != "preview" and (address := clean_line(taken(each))):
            if each.get("access") == "raw object" and address not in known:
                builder.attachments.append(
                    attachment_at(address, clean_line(each.get("displayLabel", "")))
                )
            else:
                builder.add_identifier(address)


def _put_conditions(builder: Builder, root: Element) -> None:
    for each in root.findall("accessCondition"):
        kind, address = re.sub(r"\W", "", each.get("type", "").lower()), each.get("href", "")
        if kind.startswith("restriction"):
            builder.put(Field.ACCESS, taken(each) or address)
        elif "embargo" in kind:
            builder.put(Field.EMBARGO, taken(each))
        elif is_licence_address(address) or each.get("displayLabel") == "License":
            builder.put(Field.LICENCE, taken(each))
            builder.put(Field.LICENCE, address)
        else:
            builder.put(Field.RIGHTS, taken(each) or address, language_of(each))
