import pytest

from apps.index import queries
from apps.metadata.dates import Date
from apps.metadata.record import Name
from apps.repository.access import CLOSED
from tests.support.olp import valid
from tests.support.shelves import publish, record, work

INDEX, QM = "/Dienst/Index/5.0/SearchBoolean?", "/Dienst/QM/2.0/SearchBoolean?"


@pytest.fixture(autouse=True)
def _shelf(db):
    davis, fox = Name("Davis", "Donald"), Name("Fox", "Ed")
    publish(
        record("Robots <or> war and peace", creators=(davis, fox), issued=Date(1994, 11, 6)),
        name="a",
    )
    publish(record("Computer vision", "Of robots.", creators=(fox,)), name="b")
    publish(record("Vision of a computer", issued=None), name="c", under="other")
    publish(record("Closed robots", creators=(davis,)), name="closed", access=CLOSED)
    work()


@pytest.mark.parametrize("url", [INDEX, QM])
def test_fields_combine_as_the_examples_have_it(client, url):
    expected = {
        "author=davis+or+fox": "ab",
        "author=davis+AND+fox": "a",
        "author=donald&title=robot": "a",
        "author=donald&title=computer+vision&boolean=or": "abc",
        "author=donald&title=computer+vision&boolean=or&authority=other": "c",
        "title=vision&authority=other&authority=sample": "bc",
        'title="computer+vision"': "b",
        'title="war+and+peace"': "a",
        "title=(war+or+vision)+and+comp*": "bc",
        "abstract=robots": "b",
        "keywords=robots&author=": "ab",
        "keywords=robots&file-after=2999-01-01": "",
        "added-after=2001-01-01": "abc",
    }
    assert expected == {
        query: "".join(
            sorted(h[-1] for h in valid(client.get(url + query)).xpath("//handle/text()"))
        )
        for query in expected
    }


def test_a_result_has_the_header_tags(client):
    tags = valid(client.get("/Dienst/Index/1.0/Header-Tags")).xpath("tag/text()")
    (found,) = valid(client.get(INDEX + "title=robots"))
    assert list(dict.fromkeys(each.tag for each in found)) == tags
    assert int(found.findtext("rank")) > 0
    assert found.xpath("author/text() | title/text() | date/text()") == [
        "Davis, Donald",
        "Fox, Ed",
        "Robots <or> war and peace",
        "19941106",
    ]


def test_the_mediator_counts_by_authority_and_sends_all_however_deep(client, monkeypatch):
    monkeypatch.setattr(queries, "MAX_DEPTH", 1)
    statistics, records = valid(client.get(QM + "keywords=robots+or+vision"))
    assert (statistics.get("count"), len(records)) == ("3", 3)
    assert statistics.xpath("hits/@count | hits/authority/@name") == ["2", "sample", "1", "other"]


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("", "Give one of"),
        ("title=a)+or+(b", "not paired"),
        ("title=---", "no word"),
        ("title=a&boolean=xor", "one of and, or"),
        ("title=a&authority=none", "no authority 'none'"),
    ],
)
def test_a_search_that_makes_no_sense_is_refused(client, query, cause):
    reply = client.get(INDEX + query)
    assert (reply.status_code, cause in reply.text) == (400, True)
