import pytest
from hypothesis import given
from hypothesis import strategies as st

from apps.metadata import xml
from apps.metadata.dates import Date
from apps.metadata.formats.catalogue import DUBLIN_CORE
from apps.metadata.formats.csl.items import ItemReader
from apps.metadata.holding import Holding
from apps.metadata.record import Extra, Identifier, Name, Record, Text
from tests.metadata.test_csl_files import json_values


def read(**item):
    reader = ItemReader({"title": "T", **{k.replace("_", "-"): v for k, v in item.items()}})
    return reader.record(), reader.warnings


@pytest.mark.parametrize(
    ("given_date", "expected"),
    [
        ({"date-parts": [[1923]]}, Date(1923)),
        ({"date-parts": [["1923", "7"]]}, Date(1923, 7)),
        ({"date-parts": [[1923.0]]}, Date(1923)),
        ({"date-parts": [1923, 7, 4]}, Date(1923, 7, 4)),
        ({"date-parts": [[2014, 12, 31], [0]]}, Date(2014, 12, 31)),
        (
            {"date-parts": [[1990], [1992]], "circa": 1},
            Date(1990, end=Date(1992), approximate=True),
        ),
        ({"date-parts": [[1985]], "season": 1}, Date(1985, season="spring")),
        ({"date-parts": [[2017, 24]]}, Date(2017, season="winter")),
        ({"date-parts": [["-334"]]}, Date(-334)),
        ({"date-parts": [[None]]}, None),
        ({"raw": "1923-07"}, Date(1923, 7)),
        ({"literal": "13th century"}, Date(text="13th century")),
        ("2020-02-29T10:00:00Z", Date(2020, 2, 29)),
        (1923, Date(1923)),
        ({"year": 2020, "month": 5}, Date(2020, 5)),
    ],
)
def test_dates_keep_their_precision(given_date, expected):
    record, warnings = read(issued=given_date)
    assert (record.issued, warnings) == (expected, [])


@pytest.mark.parametrize(
    ("given_date", "written"),
    [
        ({"raw": "03/04/1923"}, "03/04/1923"),
        ("1923-02-30", "1923-02-30"),
        ({"date-parts": [[2020], [2019]]}, "2020/2019"),
        ("0000", "0000"),
        ({"date-parts": [[1923, 2, 30]]}, "1923-02-30"),
    ],
)
def test_a_doubtful_date_is_reported_and_kept_but_not_guessed(given_date, written):
    record, (warning,) = read(issued=given_date)
    assert record.issued == Date(text=written)
    assert written in warning


def test_names_keep_their_structure_and_order():
    record, _ = read(
        author=[
            {"family": "Gogh", "given": "Vincent", "non-dropping-particle": "van"},
            {"literal": "Parks and Rivers Board"},
            {},
            {
                "family": "Sample",
                "suffix": "Jr.",
                "ORCID": "https://orcid.org/0000-0002-1825-0097",
                "affiliation": [{"name": "Sample College"}],
            },
        ],
        editor=[{"family": "Sample", "given": "Ana"}],
    )
    assert record.creators == (
        Name("van Gogh", "Vincent"),
        Name(organisation="Parks and Rivers Board"),
        Name("Sample", suffix="Jr.", orcid="0000-0002-1825-0097", affiliations=("Sample College",)),
    )
    assert record.contributors == (Name("Sample", "Ana", role="editor"),)


@pytest.mark.parametrize(
    ("title", "expected"),
    [
        ("Cafe\u0301  of\nZu\u0308rich ", "Café of Zürich"),
        ("a\x03b\x0bc\x00\ud800", "ab c"),
        ("CO<sub>2</sub> in <i>E. <b>coli</b></i>", "CO2 in E. coli"),
        ("Salt & <Pepper>, a<b, <script>x</script>", "Salt & <Pepper>, a<b, <script>x</script>"),
        (1984, "1984"),
    ],
)
def test_titles_become_plain_normalised_text(title, expected):
    assert read(title=title)[0].title == expected


def test_translations_are_tagged_with_their_language():
    translations = [{"language": "en", "title": "Soil", "abstract": "On soil."}]
    record, _ = read(title="Le sol", language="French", custom={"translations": translations})
    assert record.titles == (Text("Le sol", "fr"), Text("Soil", "en"))
    assert (record.abstracts, record.extras) == ((Text("On soil.", "en"),), ())


@pytest.mark.parametrize("doi", ["10.1000/Ab", "doi:10.1000/Ab", "https://doi.org/10.1000%2FAb"])
def test_a_doi_is_stored_bare(doi):
    assert read(DOI=doi)[0].identifiers == (Identifier("doi", "10.1000/Ab"),)


@pytest.mark.parametrize("kind", ["book", "BOOK", "Book.", "ｂｏｏｋ", "monograph"])
def test_a_type_is_known_however_it_is_spelt(kind):
    assert read(type=kind)[0].type == "book"


def test_a_name_that_cannot_be_read_is_reported():
    assert (
        read(author=[{"family": "", "literal": "A Bank"}])[0].creators[0].organisation == "A Bank"
    )
    for author in ({"lastName": "Sample"}, {"family": "Sample", "ORCID": "0000-0000"}):
        record, warnings = read(author=[author])
        assert (len(warnings), record.extras[0].name) == (1, "csl:author")


def test_nothing_is_dropped_silently():
    record, warnings = read(archive="Box 3", DOI="n/a", language="Elvish", publisher={"a": 1})
    assert set(record.extras) == {
        Extra("csl:archive", "Box 3"),
        Extra("csl:DOI", "n/a"),
        Extra("csl:language", "Elvish"),
        Extra("csl:publisher", '{"a": 1}'),
    }
    assert len(warnings) == 3


KEYS = "id title author editor issued accessed type language keyword DOI custom abstract URL x"
INNER = "date-parts raw literal season circa family given ORCID affiliation translations title"
nested = st.dictionaries(st.sampled_from(INNER.split()), json_values)


@given(st.dictionaries(st.sampled_from(KEYS.split()), json_values | nested | st.lists(nested)))
def test_any_item_gives_a_record_that_can_be_stored_and_served(item):
    record = ItemReader(item).record()
    assert Record.from_json(record.to_json()) == record
    assert b"\\u0000" not in record.to_json().replace(b"\\\\", b"")
    assert xml.parse(DUBLIN_CORE.write(record, Holding("a/b", "http://x/"))).tag.endswith("}dc")
