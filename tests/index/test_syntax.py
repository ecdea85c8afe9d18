import pytest
from hypothesis import given
from hypothesis import strategies as st

from apps.index.queries import Facet, Order, Search, search
from apps.metadata.dates import Date
from apps.metadata.record import Name, Subject
from apps.registry.actors import STRANGER
from apps.repository.access import CLOSED
from tests.index.asking import found
from tests.support.shelves import publish, record, work


@pytest.fixture
def shelf(db):
    darwin, lyell = (Name("Darwin", "Charles"),), (Name("Lyell", "Charles"),)
    worms = record("The Worms of Soil", "Clay and mould.", creators=darwin, issued=Date(1881, 10))
    publish(worms, name="worms", files={"a.txt": b"castings"}, sets=["life:small"])
    about = record("Économie of Darwin", subjects=(Subject("Málaga soil"),), issued=Date(1990))
    publish(about, name="about", files={"a.txt": b"closed"}, file_access=CLOSED)
    rocks = record("Computational geology", "Soil, clay.", creators=lyell, type="book", issued=None)
    publish(rocks, name="rocks")
    work()


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("author:darwin", "worms"),
        ("creator:(charles lyell)", "rocks"),
        ("TITLE:darwin", "about"),
        ('subject:"malaga soil"', "about"),
        ("abstract:soil", "rocks"),
        ("text:castings", "worms"),
        ("text:worms OR text:closed", ""),
        ("worms OR geology", "rocks worms"),
        ("soil AND clay", "rocks worms"),
        ("soil NOT clay", "about"),
        ("soil -clay", "about"),
        ("NOT clay", "about"),
        ("soil NOT (worms OR geology)", "about"),
        ("clay worms OR economie", "about worms"),
        ("(worms OR economie) clay", "worms"),
        ("the OR geology", "rocks worms"),
        ("soil THE", "worms"),
        ('author:"Darwin, Charles"', "worms"),
        ("Author: darwin", "worms"),
        ("computational-geol*", "rocks"),
        ("set:LIFE", "worms"),
        ("-clay", "about"),
        ("geol*", "rocks"),
        ("computat*", "rocks"),
        ("title:Écon*", "about"),
        ("year:1881", "worms"),
        ("year:1800-1990", "about worms"),
        ("date:1881-11..", "about"),
        ("date:..1881-10", "worms"),
        ("year:>1881", "about"),
        ("year:soon", ""),
        ("type:book", "rocks"),
        ("set:life", "worms"),
        ("access:restricted", "about"),
        ("((worms", "worms"),
        (") worms OR", "worms"),
        ("soil:worms", "worms"),
    ],
)
def test_operators_and_fields(shelf, text, names):
    assert sorted(found(text)) == names.split()


@pytest.mark.parametrize(
    "title", ["Soil OR NOT: title:clay (a* -b)", "TO BE OR NOT TO BE", "Date:unknown"]
)
def test_a_pasted_title_comes_first_whatever_it_seems_to_say(shelf, title):
    publish(title, name="pasted")
    work()
    assert found(title)[0] == "pasted"


PIECES = [
    "AND",
    "OR",
    "NOT",
    "(",
    ")",
    '"',
    "-",
    "*",
    "soil",
    "title:",
    "year:",
    "..",
    "9",
    " ",
    " ",
]


@given(text=st.lists(st.sampled_from(PIECES), max_size=12).map("".join) | st.just("(a OR " * 400))
def test_no_mixture_of_operators_is_an_error(shelf, text):
    results = search(STRANGER, Search(text, highlight=True, respell=True))
    assert results.count == len(results.hits)


@pytest.mark.parametrize(
    ("order", "names"),
    [
        (Order.NEWEST, "about worms rocks"),
        (Order.OLDEST, "worms about rocks"),
        (Order.TITLE, "rocks about worms"),
    ],
)
def test_sorting_puts_the_undated_last_and_ignores_articles_and_accents(shelf, order, names):
    assert found("soil", order=order) == names.split()


def test_facets_for_subject_and_access(shelf):
    assert search(STRANGER, Search(facets=(Facet.SUBJECT, Facet.ACCESS))).facets == {
        "subject": [("Málaga soil", 1)],
        "access": [("open", 1), ("record", 1), ("restricted", 1)],
    }


def test_a_long_question_is_not_answered_with_its_one_full_match_alone(shelf):
    results = search(STRANGER, Search("what did Charles find in clay, mould and soil-worms?"))
    assert (results.count, results.is_partial_match) == (3, True)
    assert found("charles clay mould soil")[:2] == ["worms", "rocks"]
