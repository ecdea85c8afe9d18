import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from apps.core.errors import Invalid
from apps.index.engine.on_tantivy import facets
from apps.index.queries import Facet, Search, search
from apps.metadata.dates import Date
from apps.metadata.record import Identifier, Name
from apps.registry.actors import STRANGER
from tests.index.asking import found, shown
from tests.support.shelves import publish, publish_many, record, work

pytestmark = pytest.mark.django_db


@pytest.fixture
def shelf():
    doi = (Identifier("doi", "10.1000/Soil.1"),)
    publish(record("Soil: why does it matter?", identifiers=doi), name="soil")
    publish(record("Matter", "Why soil does matter, and why it matters to soil."), name="matter")
    publish(record("Harbours of Málaga", creators=(Name("Tromsø", "Åse"),)), name="malaga")
    publish("数字图书馆研究", name="chinese")
    publish("C++ (2nd ed.)", name="cpp")
    publish("To Be or Not to Be", name="hamlet")
    publish(record("Pumps", "A review of low-cost pumps for İzmir’s farms."), name="pumps")
    work()


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("Soil: why does it matter?", "soil"),
        ("MALAGA harbour", "malaga"),
        (unicodedata.normalize("NFD", "Málaga"), "malaga"),
        ("tromso", "malaga"),
        ("图书馆", "chinese"),
        ("研究", "chinese"),
        ("C++ (2nd ed.)", "cpp"),
        ("to be or not to be", "hamlet"),
        ('"low cost" izmir', "pumps"),
        ('pump"', "pumps"),
        ("10.1000/soil.1", "soil"),
        ("DOI:10.1000/SOIL.1", "soil"),
        ("https://doi.org/10.1000/Soil.1", "soil"),
        ("sample/CPP", "cpp"),
    ],
)
def test_what_a_patron_types_finds_its_record_first(shelf, text, first):
    assert found(text)[0] == first


def test_a_title_that_is_the_query_beats_one_that_holds_it():
    publish(record("Practical soil science", "Soil science, and more soil science."))
    publish(record("Soil science", "Other words. " * 20), name="exact")
    publish_many(20)
    work()
    assert found("soil science")[0] == "exact"


def test_every_word_is_required_until_nothing_has_them_all(shelf):
    assert found("soil harbours") == found("soil harbours zzz")
    strict, loose = (search(STRANGER, Search(text)) for text in ("pumps review", "pumps soil"))
    assert (strict.count, strict.is_partial_match) == (1, False)
    assert (loose.count, loose.is_partial_match) == (3, True)


def test_a_phrase_must_stand_as_it_is_typed(shelf):
    assert found('"soil does matter"') == ["matter"]
    assert found('"matter soil does"') == []


def test_an_empty_search_lists_the_newest_first(shelf):
    assert found(" ", offset=1, limit=2) == ["hamlet", "cpp"]


@given(text=st.text('ab "\\:*()[]{}^~-+!\x00é图\ud800', max_size=12) | st.just("x " * 5000))
def test_nothing_is_a_syntax_error_or_a_way_into_a_field(shelf, text):
    results = search(STRANGER, Search(f"readers:public {text}", highlight=True))
    assert results.count < 7


def test_matches_are_marked_in_titles_and_snippets(shelf):
    publish(record("Long", "Filler words. " * 40 + "Harbours near Málaga. " + "More. " * 60))
    work()
    first, second = search(STRANGER, Search("malaga harbour", highlight=True)).hits
    assert shown(first.title) == "[Harbours] of [Málaga]"
    assert "[Harbours] near [Málaga]" in shown(second.snippet)
    assert shown(second.snippet)[0] == shown(second.snippet)[-1] == "…"
    (hit,) = search(STRANGER, Search("图书馆", highlight=True)).hits
    assert shown(hit.title) == "数字[图书馆]研究"


def test_facets_count_the_matches_and_filters_narrow_them():
    publish(record("Maps", issued=Date(1999), languages=("fr-CA",)), name="a", sets=["maps:old"])
    publish(record("Maps", type="book", creators=(Name("O'Neil & Co"),)), name="b", sets=["maps"])
    publish("Other")
    work()
    assert search(STRANGER, Search("maps", facets=tuple(Facet))).facets == {
        "type": [("book", 1), ("report", 1)],
        "year": [("1999", 1), ("2020", 1)],
        "creator": [("O'Neil & Co", 1), ("Sample, Ana", 1)],
        "language": [("fr", 1)],
        "subject": [],
        "access": [("record", 2)],
        "set": [("maps", 2), ("maps:old", 1)],
    }
    assert found("maps", filters={Facet.YEAR: ["1999"], Facet.SET: ["maps"]}) == ["a"]
    assert found("", filters={Facet.CREATOR: ["O'Neil & Co"]}) == ["b"]


def test_facet_counts_are_exact_when_segments_have_other_leaders(monkeypatch):
    monkeypatch.setattr(facets, "LEADERS_PER_SEGMENT", 10)
    for title, others, times in (("Common", 0, 5), ("Rare", 15, 1)):
        for _ in range(times):
            publish(record(title, creators=(Name("Leader"),)))
        for _ in range(2 if others else 0):
            publish(record(title, creators=tuple(Name(f"N{n}") for n in range(others))))
        work()
    counts = search(STRANGER, Search(facets=(Facet.CREATOR,))).facets[Facet.CREATOR]
    assert counts[0] == ("Leader", 6)


def test_pages_neither_repeat_nor_skip_equal_results():
    handles = {each.handle.partition("/")[2] for each in publish_many(45)}
    work()
    pages = [found("report", offset=offset) for offset in (0, 20, 40, 60)]
    assert [len(page) for page in pages] == [20, 20, 5, 0]
    assert {name for page in pages for name in page} == handles
    with pytest.raises(Invalid, match="first 10000"):
        found("report", offset=9990)
