"""UNIMARC's commonest fields. Its files look like MARC 21's, and arrive under that name."""

from apps.metadata.building import Builder
from apps.metadata.fields import Field
from apps.metadata.formats.marc.fields import Marc
from apps.metadata.record import Name, Subject

_FIELDS = {
    "010": {"a": Field.ISBN},
    "011": {"a": Field.ISSN},
    "101": {"a": Field.LANGUAGE},
    "200": {"a": Field.TITLE, "e": Field.SUBTITLE, "d": Field.ALTERNATIVE_TITLE},
    "205": {"a": Field.EDITION},
    "210": {"a": Field.PLACE, "c": Field.PUBLISHER, "d": Field.ISSUED},
    "214": {"a": Field.PLACE, "c": Field.PUBLISHER, "d": Field.ISSUED},
    "225": {"a": Field.SERIES},
    "300": {"a": Field.NOTE},
    "330": {"a": Field.ABSTRACT},
    "610": {"a": Field.SUBJECT},
    "856": {"u": Field.URL},
}
_ROLES = {"340": "editor", "730": "translator", "440": "illustrator", "727": "advisor"}


def put_unimarc(builder: Builder, marc: Marc) -> None:
    for each in marc.take(*_FIELDS):
        for code, field in _FIELDS[each.tag].items():
            for text in each.each(code):
                builder.put(field, text, name=each.tag)
    for each in marc.take("700", "701", "702", "710", "711", "712"):
        if each.tag < "710":
            name = Name(each.joined("a").strip(" ,"), each.joined("b").strip(" ,"))
        else:
            name = Name(organisation=each.joined("ab", ". "))
        builder.add_name(name, _ROLES.get(each.joined("4"), "" if each.tag[2] == "2" else None))
    for each in marc.take("600", "601", "606", "607"):
        if heading := each.joined("abjxyz", " -- "):
            builder.subjects.append(Subject(heading, scheme=each.joined("2")))
