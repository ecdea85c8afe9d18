"""Export, then import: every field that the format can carry comes back."""

import datetime
import io

import bibtexparser
import pymarc
import pytest
import rispy
from hypothesis import given
from hypothesis import strategies as st
from msgspec import structs

from apps.metadata import xml
from apps.metadata.dates import Date
from apps.metadata.fields import EVENTS
from apps.metadata.formats.catalogue import BY_NAME
from apps.metadata.formats.exports import EXPORTS, as_export
from apps.metadata.holding import Availability, Holding, OpenFile
from apps.metadata.record import Event, Extra, Identifier, Licence, Name, Record, Subject, Text
from apps.metadata.text import clean_line
from apps.metadata.types import TYPES
from tests.metadata.files import one
from tests.support.schemas import assert_valid

FORMATS = {name: as_export(each) for name, each in BY_NAME.items()} | {e.name: e for e in EXPORTS}
PAGE = "https://library.example/documents/a/b/"
HOLDING = Holding("a/b", PAGE, datetime.date(2020, 1, 2))
AWKWARD = [
    *"&<>\"'\\{}%$#_~^@=+-;,:|/()[]?.*",
    "--",
    "``",
    "ER  - ",
    " and ",
    "é",
    "图书馆",
    "ß",
    " ",
]
LANGUAGES = st.sampled_from(["en", "fr", "zh", "de"])


def several(values, most=3):
    return st.lists(values, max_size=most, unique_by=str).map(tuple)


def around(word, pieces):
    return st.lists(st.sampled_from(pieces), max_size=5).map(
        lambda found: clean_line(f"{''.join(found[:1])}{word}{''.join(found[1:])}x")
    )


lines = around("Text", AWKWARD)
values = around("Value", [each for each in AWKWARD if each != "|"])
paragraphs = st.lists(lines, min_size=1, max_size=3).map("\n".join)
words = st.sampled_from(["", "7", "12a", "Spring issue"])
people = st.builds(
    Name,
    family=st.sampled_from(["Sample", "de la Sample", "O'Sámple-Ünal", "样"]),
    given=st.sampled_from(["Ana", "B. C.", "Jean-Éric"]),
    suffix=st.sampled_from(["", "Jr."]),
    orcid=st.sampled_from(["", "0000-0002-1825-0097"]),
    affiliations=several(lines, 2),
    organisation=st.just(""),
    role=st.just(""),
)
names = people | st.builds(
    Name, organisation=st.sampled_from(["Parks and Rivers Board", "R&D Council, North"])
)
days = st.dates(datetime.date(1000, 1, 1), datetime.date(2020, 1, 1))
dates = st.builds(lambda d, n: Date(*(d.year, d.month, d.day)[:n]), days, st.integers(1, 3))
IDENTIFIERS = [
    Identifier("doi", "10.1000/a_b<c>;1"),
    Identifier("url", "https://example.org/~a_b?c=1&d=%20"),
    Identifier("isbn", "978-0-306-40615-7"),
    Identifier("issn", "0378-5955"),
]
records = st.builds(
    Record,
    titles=st.builds(lambda a, b: (Text(a, "en"), Text(f"{b}!", "fr")), lines, lines),
    alternative_titles=several(st.builds(Text, lines.map("Or {}".format)), 1),
    creators=st.lists(names, min_size=1, max_size=3).map(tuple),
    contributors=several(st.builds(structs.replace, names, role=st.just("editor"))),
    type=st.sampled_from(sorted(TYPES)),
    genre=st.sampled_from(["", "Field notes"]),
    issued=dates,
    events=several(st.builds(Event, st.sampled_from([str(each) for each in EVENTS]), dates), 1),
    languages=several(LANGUAGES, 2),
    abstracts=several(st.builds(Text, paragraphs, LANGUAGES), 1),
    subjects=st.lists(
        st.builds(Subject, values, LANGUAGES, st.sampled_from(["", "lcsh"]), st.just("")),
        min_size=1, max_size=3, unique_by=lambda each: each.value,
    ).map(tuple),
    **dict.fromkeys(("publisher", "place", "series"), lines),
    container=lines.map("In {}".format),
    **dict.fromkeys(("edition", "volume", "issue", "number"), words),
    pages=st.sampled_from(["", "5", "5-9", "xi-xv", "1-5, 9"]),
    identifiers=several(st.sampled_from(IDENTIFIERS), 4),
    licence=st.sampled_from([None, Licence("CC BY 4.0", "https://creativecommons.org/licenses/by/4.0/")]),
    rights=several(st.builds(Text, lines), 1),
    notes=several(st.builds(Text, paragraphs.map("Note {}".format)), 1),
    extras=several(st.builds(Extra, st.just("ris:XY"), lines), 1),
)  # fmt: skip


def said(texts):
    return [each.value for each in texts]


ASPECTS = {
    "title": lambda r: r.title,
    "titles": lambda r: r.titles,
    "other-titles": lambda r: said(r.alternative_titles),
    "authors": lambda r: [(n.family, n.given, n.suffix, n.organisation) for n in r.creators],
    "author-names": lambda r: sorted(n.inverted for n in r.creators),
    "orcids": lambda r: [n.orcid for n in r.creators],
    "affiliations": lambda r: [n.affiliations for n in r.creators],
    "contributors": lambda r: {n.inverted for n in r.contributors},
    "roles": lambda r: {(n.inverted, n.role) for n in r.contributors},
    "abstract": lambda r: said(r.abstracts),
    "keywords": lambda r: sorted(said(r.subjects)),
    "language": lambda r: r.languages[:1],
    "identifiers": lambda r: {each for each in r.identifiers if each.value != PAGE},
    "rights": lambda r: said(r.rights),
    "notes": lambda r: said(r.notes),
}
SOURCE = "container volume issue pages"
ALL = "title authors contributors issued abstract keywords identifiers publisher"
CARRIED = {
    "csl-json": " ".join(Record.__struct_fields__),
    "bibtex": f"{ALL} {SOURCE} other-titles roles type genre languages place series edition number"
    " rights notes",
    "ris": f"{ALL} {SOURCE} roles type genre languages place series edition number notes",
    "csv": f"{ALL} {SOURCE} other-titles roles orcids type genre languages place series edition"
    " number licence rights notes",
    "marcxml": f"{ALL} {SOURCE} other-titles roles orcids affiliations type genre languages place"
    " series edition number licence rights notes",
    "mods": f"{ALL} {SOURCE} titles other-titles roles orcids affiliations type genre events"
    " languages abstracts subjects place series edition number licence rights notes",
    "datacite": f"{ALL} {SOURCE} titles other-titles roles orcids affiliations type events language"
    " abstracts subjects series edition number licence rights notes",
    "oai_openaire": f"{ALL} {SOURCE} titles other-titles roles orcids affiliations languages"
    " abstracts subjects edition licence",
    "dc": "title authors contributors issued keywords identifiers publisher type genre languages"
    " licence rights",
    "qdc": f"{ALL} titles other-titles type genre languages abstracts licence rights",
    "olms": f"{ALL} titles other-titles type genre languages abstracts series licence rights notes",
    "oai_etdms": f"{ALL} titles other-titles roles languages abstracts licence rights notes",
    "rfc1807": "title author-names issued abstract keywords identifiers publisher type genre"
    " languages series licence rights notes",
}


def exported(name, record, holding=HOLDING):
    return FORMATS[name].opening + FORMATS[name].write(record, holding, "b") + FORMATS[name].closing


@pytest.mark.parametrize("name", CARRIED)
@given(record=records)
def test_export_then_import_keeps_every_field_that_the_format_can_carry(name, record):
    if name == "qdc" and not record.abstracts:  # a lone description is taken for the abstract
        record = structs.replace(record, notes=())
    back = one(exported(name, record))
    for aspect in CARRIED[name].split():
        seen = ASPECTS.get(aspect, lambda r, field=aspect: getattr(r, field))
        assert seen(back) == seen(record), aspect


@pytest.mark.parametrize("name", BY_NAME)
@given(record=records, availability=st.sampled_from(Availability), address=lines)
def test_whatever_is_served_is_valid(name, record, availability, address):
    files = (OpenFile(f"https://example.org/{address}", "application/pdf"),)
    holding = structs.replace(HOLDING, availability=availability, files=files)
    subjects = (Subject("A", uri=f"http://example.org/{address}"),)
    odd = structs.replace(record, subjects=subjects, licence=Licence("L", f"http://h/{address}"))
    assert_valid(xml.parse(BY_NAME[name].write(odd, holding).encode()))


@given(record=records)
def test_other_programs_read_what_is_exported(record):
    (entry,) = bibtexparser.parse_string(exported("bibtex", record)).entries
    assert entry["year"] == str(record.year)
    (ris,) = rispy.loads(exported("ris", record))
    assert (ris["title"], len(ris["authors"])) == (record.title, len(record.creators))
    (marc,) = pymarc.parse_xml_to_array(io.BytesIO(exported("marcxml", record).encode()))
    assert record.title.startswith(marc["245"]["a"])
    assert len(marc["008"].data) == 40


def test_an_edit_of_exported_csl_is_not_undone_by_the_exact_copy():
    record = Record(titles=(Text("Old", "de"),), subjects=(Subject("A", scheme="lcsh"),))
    back = one(exported("csl-json", record).replace('"title":"Old"', '"title":"New"'))
    assert (back.title, back.subjects) == ("New", record.subjects)


def test_the_exact_copy_cannot_bring_in_a_script_as_a_link():
    exact = '{"opendlib": {"licence": {"name": "L", "url": "javascript:alert(1)"}}}'
    assert one(f'{{"title": "A", "custom": {exact}}}').licence is None


def test_no_cell_of_an_export_is_a_formula():
    assert exported("csv", Record(titles=(Text("=1+1"),))).splitlines()[1].startswith("b,'=1+1,")
