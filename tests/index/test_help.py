"""Corrections, completions and similar documents."""

import pytest

from apps.index.queries import Search, search
from apps.index.similarity import similar_to
from apps.index.suggestions import suggest_searches
from apps.registry.actors import STRANGER, SYSTEM
from apps.repository.access import CLOSED
from tests.support.shelves import publish, record, work


@pytest.fixture
def shelf(db):
    publish("Erosion of coastal soils")
    for title in ("Costal bones", "Costal ribs", "Erotic verse"):
        publish(title)
    publish("Erosion by wombats", access=CLOSED)
    work()


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("erosoin", "erosion"),
        ("wrosion of soils?", "erosion of soils?"),
        ("reosion", "erosion"),
        ("Erosion of coatal soils", "Erosion of coastal soils"),
        ("coatal", "costal"),
        ("title:erosoin NOT clay", "title:erosion NOT clay"),
        ("erosion", ""),
        ("wombots", ""),
    ],
)
def test_a_misspelling_is_corrected_from_what_the_reader_may_see(shelf, typed, offered):
    assert search(STRANGER, Search(typed, respell=True)).suggestion == offered


def test_a_word_is_completed_as_it_stands_with_the_others(shelf):
    assert suggest_searches(STRANGER, "Ero") == ["Erosion", "Erotic"]
    assert suggest_searches(STRANGER, "erosion of co") == [
        "erosion of coastal",
        "Erosion of coastal soils",
    ]
    assert (suggest_searches(STRANGER, "womb"), suggest_searches(SYSTEM, "womb")) == (
        [],
        ["wombats"],
    )


def test_similar_documents_share_its_telling_words(db):
    own = publish(record("Herons", "A study of herons that wade in marshes."))
    publish(record("Marsh birds", "A study of herons, which wade."), name="near")
    publish(record("Banks", "A study of money."), name="far")
    publish(record("Herons wade in marshes"), access=CLOSED)
    publish("Nothing alike")
    work()
    hits = similar_to(STRANGER, [own.pk], own.current.record, 5)
    assert [hit.handle for hit in hits] == ["sample/near", "sample/far"]
