import datetime

import pytest

from apps.metadata.dates import Date
from apps.metadata.identifiers import identifier_in
from apps.metadata.names import read_name, split_names
from apps.metadata.record import Identifier, Name
from apps.metadata.restrictions import CLOSED, UNRESTRICTED, Audience, Restriction, restriction_in
from apps.metadata.type_names import type_named
from apps.metadata.written_dates import read_date


@pytest.mark.parametrize(
    ("text", "date"),
    [
        ("1923", Date(1923)),
        ("1923-07", Date(1923, 7)),
        ("2018/4/25", Date(2018, 4, 25)),
        ("2024///", Date(2024)),
        ("20210311", Date(2021, 3, 11)),
        ("2021-05-03T11:33:48Z", Date(2021, 5, 3)),
        ("1 Dec 2024", Date(2024, 12, 1)),
        ("March 3rd, 1994", Date(1994, 3, 3)),
        ("décembre 2022", Date(2022, 12)),
        ("12/14/1819", Date(1819, 12, 14)),
        ("14.12.1819", Date(1819, 12, 14)),
        ("Fall 2001", Date(2001, season="autumn")),
        ("c2011.", Date(2011)),
        ("[1923?]", Date(1923, approximate=True)),
        ("1900-1922", Date(1900, end=Date(1922))),
    ],
)
def test_a_date_keeps_the_precision_that_it_was_written_with(text, date):
    assert read_date(text) == date


@pytest.mark.parametrize(
    ("text", "cause"),
    [("03/04/1923", "which is the day"), ("1923-02-30", "no day 30"), ("12/3/59", "not written")],
)
def test_a_doubtful_date_is_not_guessed(text, cause):
    with pytest.raises(ValueError, match=cause):
        read_date(text)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Sample, Ana", Name("Sample", "Ana")),
        ("Ana M. de Sample", Name("de Sample", "Ana M.")),
        ("Sample A.M.", Name("Sample", "A.M.")),
        ("Sample AM", Name("Sample", "AM")),
        ("Sample, Jr., Ben", Name("Sample", "Ben", "Jr.")),
        ("Ben Sample Jr.", Name("Sample", "Ben", "Jr.")),
        ("Sample, Ana, 1907-1971", Name("Sample", "Ana")),
        ("Sample, Ana (58975547800)", Name("Sample", "Ana")),
        ("Sample, Ana (0000-0002-1825-0097)", Name("Sample", "Ana", orcid="0000-0002-1825-0097")),
        (
            "Sample, Ana; Rivers Institute",
            Name("Sample", "Ana", affiliations=("Rivers Institute",)),
        ),
        ("Bank, Ana", Name("Bank", "Ana")),
        ("Parks and Rivers Board", Name(organisation="Parks and Rivers Board")),
        ("University of Sample, North", Name(organisation="University of Sample, North")),
        ("{Acme Widgets}", Name(organisation="Acme Widgets")),
        ("Acme Widgets,", Name(organisation="Acme Widgets")),
        ("王小明", Name("王小明")),
    ],
)
def test_a_name_is_divided_as_it_was_meant(text, name):
    assert read_name(text) == name


def test_commas_divide_only_a_list_of_names_with_initials():
    assert split_names("Yang Z., Dos Santos H.B.") == ["Yang Z.", "Dos Santos H.B."]
    assert split_names("Sample, Ana B.") == ["Sample, Ana B."]


@pytest.mark.parametrize(
    ("text", "scheme", "value"),
    [
        ("https://doi.org/10.1016%2fj.x", "doi", "10.1016/j.x"),
        ("urn:isbn:0262032937 (hardback)", "isbn", "0262032937"),
        ("0378-5955", "issn", "0378-5955"),
        ("http://hdl.handle.net/1/2", "url", "http://hdl.handle.net/1/2"),
        ("javascript:alert(1)", "id", "javascript:alert(1)"),
    ],
)
def test_an_identifier_is_known_by_its_shape(text, scheme, value):
    assert identifier_in(text) == Identifier(scheme, value)


def test_a_word_for_a_type_is_kept_only_if_it_says_more():
    assert type_named("info:eu-repo/semantics/article") == ("article-journal", "")
    assert type_named("Doctoral thesis") == ("thesis", "Doctoral thesis")
    assert type_named("Lab notes") == ("", "Lab notes")


def until(*day):
    return Restriction(Audience.STAFF, datetime.date(*day))


@pytest.mark.parametrize(
    ("access", "embargo", "restriction"),
    [
        (["info:eu-repo/semantics/openAccess"], ["no"], UNRESTRICTED),
        (["validuser"], [], Restriction(Audience.MEMBERS)),
        (["staffonly"], ["2999-03-04"], until(2999, 3, 4)),
        ([], ["2999-12"], until(3000, 1, 1)),
        (["Embargoed until 2999-03-04"], [], until(2999, 3, 4)),
        (["info:eu-repo/semantics/embargoedAccess"], [], CLOSED),
        (["closed"], ["2001-01-01"], CLOSED),
    ],
)
def test_known_restrictions_carry_over(access, embargo, restriction):
    assert restriction_in(access, embargo) == (restriction, [])


@pytest.mark.parametrize(
    ("access", "embargo"),
    [(["campus"], []), (["not open"], []), ([], ["03/04/2001"]), ([], ["yes"]), (["no"], [])],
)
def test_a_restriction_that_is_not_understood_closes_the_file(access, embargo):
    restriction, (warning,) = restriction_in(access, embargo)
    assert restriction == CLOSED
    assert (access + embargo)[0] in warning
