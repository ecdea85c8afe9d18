"""Several indexes answer as one would."""

import random

import pytest

from apps.index.queries import Facet, Order, Search, search
from apps.meta.routing import route_from, routed
from apps.metadata.dates import Date
from apps.metadata.record import Name
from apps.registry.actors import STRANGER, SYSTEM
from apps.repository import actions
from tests.support import shelves
from tests.support.federations import federate, found
from tests.support.olp import valid

WORDS = ["heron", "egret", "stork", "crane", "ibis", "reed"]
WORDS += ["marsh", "delta", "nest", "flight", "winter", "survey"]


@pytest.fixture
def shelf(db, engine):
    """Each authority favours other words, so no index's own statistics would do."""
    chance = random.Random(1)
    for place, name in enumerate(("lakeside", "hillside", "seaside")):
        weights = [1 / (1 + (n + 4 * place) % len(WORDS)) ** 2 for n in range(len(WORDS))]
        records = [
            shelves.record(
                " ".join(chance.choices(WORDS, weights, k=3)),
                creators=(Name(f"Sample{chance.randrange(6)}"),),
                issued=chance.choice([None, *map(Date, range(2000, 2004))]),
                languages=(chance.choice(["en", "en", "it"]),),
            )
            for _ in range(30)
        ]
        news = [actions.NewDocument(shelves.draft(each)) for each in records]
        actions.publish_all(SYSTEM, shelves.authority(name), news)
    federate()


def mediated(wanted, region):
    with routed(lambda: route_from(region)):
        return search(STRANGER, wanted)


@pytest.mark.parametrize("region", ["north", "south", "east"])
def test_counts_facets_and_pages_are_those_of_one_index(shelf, region):
    facets = (Facet.CREATOR, Facet.YEAR, Facet.LANGUAGE)
    for text in ("", "heron", "ibis OR nest", "mar*", '"heron heron"', "reed -nest", "cranne"):
        for order in Order:
            wanted = Search(text, order=order, facets=facets, limit=100, respell=True)
            one, several = search(STRANGER, wanted), mediated(wanted, region)
            assert (several.count, several.facets) == (one.count, one.facets)
            assert several.suggestion == one.suggestion
            handles = [hit.handle for hit in several.hits]
            assert sorted(handles) == sorted(hit.handle for hit in one.hits)
            pages = (Search(text, order=order, offset=n, limit=30) for n in range(0, one.count, 30))
            assert [h.handle for page in pages for h in mediated(page, region).hits] == handles
            if order is not Order.RELEVANCE:
                key = (
                    (lambda h: h.record.year)
                    if order in ("newest", "oldest")
                    else (lambda h: h.record.title)
                )
                assert list(map(key, several.hits)) == list(map(key, one.hits))


def test_scores_are_near_those_of_one_index(shelf):
    """Only the average length of a field stays each index's own."""
    wanted = Search("heron OR ibis OR nest", limit=100)
    scores = {hit.handle: hit.score for hit in search(STRANGER, wanted).hits}
    assert {h.handle: h.score for h in mediated(wanted, "north").hits} == pytest.approx(
        scores, rel=0.15
    )


@pytest.mark.parametrize(
    ("words", "region", "expected"),
    [
        ("herons", "north", {"index-north", "index-south", "index-east", "index-east-world"}),
        ("herons", "south", {"index-south", "index-mirror"}),
        ("herons", "east", {"index-north", "index-mirror", "index-east", "index-east-world"}),
        ("herons authority:hillside", "north", {"index-south"}),
    ],
)
def test_a_region_asks_only_the_indexes_that_it_needs(
    client, example, asked, words, region, expected
):
    assert len(found(client, words, region=region)) == (1 if "authority" in words else 4)
    assert asked == expected


def test_a_mediator_asks_as_its_own_region_does_and_by_language(client, example, asked):
    request = """<search-condition><authority name="seaside"/>
      <filtering name="dc:language" value="fr"/><filtering-condition value="herons"/>
    </search-condition>"""
    reply = client.post("/i/qm-east/OLP/QM/1.0/SearchSimple", request, "text/xml")
    assert (valid(reply).xpath("//document/@handle"), asked) == (
        ["seaside/d"],
        {"index-east-world"},
    )


def test_a_reader_stays_in_the_region_that_they_chose(client, example, asked):
    assert b'href="?region=south"' in client.get("/").content
    client.get("/?region=south")
    asked.clear()
    client.get("/search?q=herons")
    assert asked == {"index-south", "index-mirror"}
