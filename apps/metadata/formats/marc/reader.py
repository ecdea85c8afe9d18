"""The meaning of MARC 21's fields."""

import re
from contextlib import suppress
from dataclasses import replace

from msgspec import structs

from apps.metadata.attachments import attachment_at
from apps.metadata.building import Builder
from apps.metadata.fields import Field
from apps.metadata.formats.marc.fields import DataField, Marc
from apps.metadata.formats.marc.unimarc import put_unimarc
from apps.metadata.identifiers import bare_orcid
from apps.metadata.languages import language_tag
from apps.metadata.names import read_person
from apps.metadata.record import Name, Subject
from apps.metadata.restrictions import CLOSED, Restriction, restriction_in, speaks_of_closure
from apps.metadata.roles import role_named
from apps.metadata.text import clean_line
from apps.metadata.written_dates import read_date
from apps.metadata.xml_trees import Element, taken

# By the leader's type of record and bibliographic level, or by the first alone.
TYPES = {
    "am": "book",
    "as": "periodical",
    "ab": "article-journal",
    "aa": "chapter",
    "t": "manuscript",
    "c": "musical_score",
    "d": "musical_score",
    "e": "map",
    "f": "map",
    "g": "motion_picture",
    "i": "song",
    "j": "song",
    "k": "graphic",
    "m": "software",
    "pc": "collection",
    "ac": "collection",
}
_THESAURI = {"0": "lcsh", "1": "lcshac", "2": "mesh", "3": "nal", "5": "cash", "6": "rvm"}
_SIMPLE = {  # each tag's field, and the subfields that make its text
    "246": (Field.ALTERNATIVE_TITLE, "abnp"),
    "240": (Field.ALTERNATIVE_TITLE, "a"),
    "130": (Field.ALTERNATIVE_TITLE, "a"),
    "250": (Field.EDITION, "a"),
    "440": (Field.SERIES, "av"),
    "490": (Field.SERIES, "av"),
    "088": (Field.NUMBER, "a"),
    "027": (Field.NUMBER, "a"),
}
_PROSE = {"520": Field.ABSTRACT, "540": Field.RIGHTS}
_PROSE |= dict.fromkeys(("500", "502", "504", "505", "508", "511", "536", "546"), Field.NOTE)
_PARTS = {
    Field.VOLUME: r"(?:^volume:|\b(?:vol|v|bd)\. ?)((?<=:).+|[\w-]+)",
    Field.ISSUE: r"(?:^number:|\b(?:no|nr|issue)\b\.? ?)((?<=:).+|[\w/-]+)",
    Field.PAGES: r"(?:^pages:|\bpp?\. ?)((?<=:).+|[\w–-]+)",
}
_STATED_ROLES = {"edit": "editor", "transl": "translator", "illustr": "illustrator"}


def read_xml(root: Element, builder: Builder) -> None:
    leader = taken(root.find("leader"))
    fields = [
        DataField(f.get("tag", ""), "  ", [("", taken(f))]) for f in root.iterfind("controlfield")
    ]
    for each in root.findall("datafield"):
        indicators = "".join((each.get(name) or " ")[0] for name in ("ind1", "ind2"))
        subfields = [(sub.get("code", ""), taken(sub)) for sub in each.findall("subfield")]
        fields.append(DataField(each.get("tag", ""), indicators, subfields))
    put_marc(builder, Marc(leader, fields))


def put_marc(builder: Builder, marc: Marc) -> None:
    if marc.leader[6:7] in ("z", "u", "v", "x", "y"):
        raise ValueError("It is an authority or holdings record, and describes no document.")
    builder.put(Field.ID, marc.control("001"))
    is_suppressed = any(f.tag == "942" and f.joined("n") == "1" for f in marc.fields)  # by Koha
    if marc.leader[5:6] == "d" or is_suppressed:
        builder.restriction = CLOSED
        builder.warnings.append("It is marked as deleted or hidden, so only librarians may see it.")
    if marc.has("200") and not marc.has("245"):
        put_unimarc(builder, marc)
    else:
        fixed = marc.control("008")
        _put_names(builder, marc, _put_titles(builder, marc))
        _put_publication(builder, marc, fixed)
        _put_languages(builder, marc, fixed)
        _put_subjects(builder, marc)
        _put_identifiers(builder, marc)
        _put_texts(builder, marc)
    if not builder.has_type:
        kind = TYPES.get(marc.leader[6:8]) or TYPES.get(marc.leader[6:7], "")
        builder.put(Field.TYPE, "thesis" if marc.has("502") else kind)
    marc.keep_the_rest(builder)


def _put_titles(builder: Builder, marc: Marc) -> str:
    """Returns the statement of responsibility."""
    statement = ""
    for each in marc.take("245")[:1]:
        builder.put(Field.TITLE, _title(marc, each))
        builder.keep("245c", statement := each.joined("c"))
    for each in marc.take("242"):
        builder.put(Field.TITLE, _title(marc, each), each.joined("y"))
    for each in marc.take("880"):
        if each.joined("6").startswith("245"):  # in its own script
            builder.put(Field.TITLE, _title(marc, each))
        else:
            marc.put_back(each)
    return statement


def _title(marc: Marc, field: DataField) -> str:
    title = ""
    for subfield in field.subfields:
        if text := marc.trimmed(DataField("", "", [subfield]).joined("abknp")):
            joint = ": " if subfield[0] in "bk" else ". "
            title += (
                (joint[1:] if title.endswith((".", "?", "!")) else joint) + text if title else text
            )
    return title if marc.leader[18:19] == "c" else title.replace(" : ", ": ")


def _put_names(builder: Builder, marc: Marc, statement: str) -> None:
    for each in marc.take("100", "110", "111", "700", "710", "711", "720"):
        if each.each("t"):  # the author of a related work
            marc.put_back(each)
            continue
        if each.tag in ("100", "700", "720"):
            name = read_person(marc.trimmed(each.joined("a")))
            suffixes = (marc.trimmed(text) for text in each.each("c"))
            suffix = next(
                (s for s in suffixes if re.fullmatch(r"[JS]r\.?|I[IV]I?", s)), name.suffix
            )
            name = structs.replace(name, suffix=suffix)
        else:
            name = Name(organisation=marc.trimmed(each.joined("abn")))
        orcids = (bare_orcid(text.removeprefix("(orcid)")) for text in each.each("01"))
        orcid, places = next(filter(None, orcids), ""), tuple(each.each("u"))
        roles = [role_named(text) for text in each.each("4" if each.tag[1:] == "11" else "e4")]
        if not roles and each.tag[0] == "7":
            roles = [_role_in(statement, name)]
        role = roles[0] if roles and None not in roles else None
        builder.add_name(structs.replace(name, orcid=orcid, affiliations=places), role)


def _role_in(statement: str, name: Name) -> str | None:
    """Older records say only in words who edited or translated."""
    for part in statement.lower().split(";") if name.family else ():
        if name.family.lower() in part:
            return next((role for word, role in _STATED_ROLES.items() if word in part), None)
    return "" if name.organisation and statement else None


def _put_publication(builder: Builder, marc: Marc, fixed: str) -> None:
    dates = []
    for each in marc.take("260", "264"):
        if each.tag == "264" and each.indicators[1] not in " 01":
            marc.put_back(each)
            continue
        for field, code in ((Field.PLACE, "a"), (Field.PUBLISHER, "b")):
            for text in map(marc.trimmed, each.each(code)):
                is_unknown = re.fullmatch(r"(?i)\[?(s\. ?[ln]\.?|.* not identified)\]?", text)
                builder.put(field, "" if is_unknown else re.sub(r"^\[([^\]]*)\]$", r"\1", text))
        dates += each.each("c")
    year = fixed[7:11] if fixed[7:11].isdigit() and fixed[7:11] not in ("0000", "9999") else ""
    for text in dates[:1]:
        with suppress(ValueError):
            read_date(text)
            year = ""
        if year:
            builder.keep("260c", text)
    builder.put(Field.ISSUED, year or "".join(dates[:1]))
    for each in marc.take("773")[:1]:
        builder.put(Field.CONTAINER, marc.trimmed(each.joined("t") or each.joined("a")))
        for field, pattern in _PARTS.items():
            found = (re.search(pattern, text, re.IGNORECASE) for text in each.each("g"))
            builder.put(field, next((match[1] for match in found if match), ""))
        builder.put(Field.ISSN, each.joined("x"))
        builder.put(Field.ISBN, each.joined("z"))


def _put_languages(builder: Builder, marc: Marc, fixed: str) -> None:
    listed = "".join(each.joined("a", "") for each in marc.take("041"))
    for code in re.findall(r"[a-z]{3}", listed) or [fixed[35:38]]:
        if code not in ("und", "zxx", "mul") and language_tag(code):
            builder.put(Field.LANGUAGE, code)


def _put_subjects(builder: Builder, marc: Marc) -> None:
    for each in marc.take("600", "610", "611", "630", "648", "650", "651"):
        parts = (each.joined("abcdqt"), *each.each("vxyz"))
        heading = " -- ".join(filter(None, map(marc.trimmed, parts)))
        scheme = each.joined("2") or _THESAURI.get(each.indicators[1], "")
        address = next((text for text in each.each("0") if text.startswith("http")), "")
        builder.subjects += [Subject(heading, "", scheme, address)] if heading else []
    for each in marc.take("653"):
        builder.subjects += [Subject(marc.trimmed(text)) for text in each.each("a")]
    for each in marc.take("655"):
        builder.put(Field.TYPE, marc.trimmed(each.joined("a")))


def _put_identifiers(builder: Builder, marc: Marc) -> None:
    for tag, scheme in (("020", "isbn"), ("022", "issn"), ("010", "lccn"), ("024", "")):
        for each in marc.take(tag):
            if not (text := marc.trimmed(each.joined("a"))):
                marc.put_back(each)
            builder.add_identifier(text, each.joined("2") if tag == "024" else scheme)
    for each in marc.take("856"):
        label, kind = each.joined("3") or each.joined("y"), each.joined("q")
        for address in each.each("u"):
            is_file = re.fullmatch(r"\w+/[\w.+-]+", kind) or address.lower().endswith(".pdf")
            if is_file and kind != "text/html" and each.indicators[1] != "2":
                file = attachment_at(address, label, kind if "/" in kind else "")
                builder.attachments.append(replace(file, restriction=_restriction(builder, each)))
            else:
                builder.add_identifier(address)
    for each in marc.take("506"):
        is_open = each.indicators[0] == "0" or each.joined("f").startswith("Unrestricted")
        builder.put(Field.ACCESS, "open" if is_open else each.joined("g") or each.joined("af"))


def _restriction(builder: Builder, link: DataField) -> Restriction:
    said = [{"0": "open", "1": "restricted"}.get(link.joined("7"), "open")]
    restriction, doubts = restriction_in([*said, *filter(speaks_of_closure, link.each("lnz"))])
    builder.warnings += doubts
    return restriction


def _put_texts(builder: Builder, marc: Marc) -> None:
    for tag, (field, codes) in _SIMPLE.items():
        for each in marc.take(tag):
            builder.put(field, marc.trimmed(each.joined(codes)), name=tag)
    for each in marc.take(*_PROSE):
        if each.tag == "540" and (each.each("f") or each.each("u")):
            builder.put(Field.LICENCE, each.joined("f") or each.joined("a"))
            builder.put(Field.LICENCE, each.joined("u"))
        else:
            texts = [text for code, text in each.subfields if code.isalpha() and clean_line(text)]
            builder.put(_PROSE[each.tag], " ".join(texts))
