"""Recommend, Rate and Annotate."""

import pytest

from apps.community import actions
from apps.repository.access import CLOSED
from tests.support.community import acting, note, read, recommend
from tests.support.shelves import publish, user, work

RATING = (
    "<odl_rating><subject>{}</subject><object>{}sample/a</object><rating>{}</rating></odl_rating>"
)


@pytest.fixture
def shelf(db):
    published = [publish(title, name=name) for name, title in (("a", "Herons"), ("b", "Sonnets"))]
    work()
    return published


@pytest.fixture
def people(db):
    return [user("ana", full_name="Ana Sample"), user("ben"), user("root", is_superuser=True)]


def test_a_history_is_its_owners_or_an_administrators_alone(odl, shelf, people):
    visit = "<dc><identifier>{0}user/ana</identifier><relation>{0}sample/a</relation></dc>"
    visit = visit.format(odl.prefix)
    assert odl.put("Recommend", "ben", "oai_dc", visit).status == 401
    stored = odl.put("Recommend", "ana", "oai_dc", visit).stored
    seen = [
        odl("Recommend", "ListRecords", who)["relation"] for who in ("ana", "root", "ben", None)
    ]
    assert seen == [["sample/a"], ["sample/a"], [], []]
    assert odl("Recommend", "PutRecord", "ben", identifier=stored, status="deleted").status == 401
    odl("Recommend", "PutRecord", "ana", identifier=stored, status="deleted")
    assert odl.all("Recommend", "root") == []


def test_all_four_kinds_of_recommendation(odl, shelf, people):
    ana, ben, _ = people
    for who in (ana, user("c"), user("d")):
        read(who, *shelf)
    read(ben, shelf[0])
    actions.choose(acting(ana), ana, keeps_history=True, is_discoverable=True)
    recommend()
    a, own = f"{odl.prefix}sample/a", f"{odl.prefix}user/ben"
    for spec, found in {
        f"RR/1/5/{a}": "sample/b",
        f"RP/1/5/{a}": "user/ana",
        f"PP/1/5/{own}": "user/ana",
        f"PR/1/5/{own}": "sample/b",
    }.items():
        assert odl("Recommend", "ListIdentifiers", "ben", set=spec).names == [found]
        assert odl.all("Recommend", "root", set=spec) == [found]
        assert odl("Recommend", "ListRecords", set=spec).status == (
            200 if spec.startswith("RR") else 401
        )
        assert odl("Recommend", "ListRecords", "ana", set=spec).status == (
            200 if spec[0] == "R" else 401
        )


def test_an_average_is_public_and_a_rating_is_not(odl, shelf, people):
    def average():
        reply = odl(
            "Rate",
            "GetRecord",
            identifier=f"{odl.prefix}sample/a",
            metadataPrefix="oai_rating_average",
        )
        return reply["ave"] + reply["num"]

    assert average() == ["0", "0"]
    for who, stars in (("ana", 1), ("ben", 5), ("ana", 4)):
        stored = odl.put(
            "Rate", who, "odl_rating", RATING.format(f"{odl.prefix}user/{who}", odl.prefix, stars)
        ).stored
    assert average() == ["4.5", "2"]
    assert odl.put("Rate", "ben", "odl_rating", RATING.format("ana", odl.prefix, 1)).status == 401
    assert (
        "1 to 5"
        in odl.put("Rate", "ben", "odl_rating", RATING.format("ben", odl.prefix, 10)).message
    )
    assert [odl("Rate", "ListRecords", who)["rating"] for who in (None, "ana", "root")] == [
        [],
        ["4"],
        ["5", "4"],
    ]
    assert odl("Rate", "GetRecord", "ana", identifier=stored, metadataPrefix="odl_rating")[
        "rating"
    ] == ["4"]
    odl("Rate", "PutRecord", "ana", identifier=stored, status="deleted")
    assert odl("Rate", "ListRecords", metadataPrefix="oai_rating_average")["ave"] == ["5"]


def test_a_discussion_is_put_in_any_format_and_listed_depth_first(odl, shelf, people):
    paper = f"{odl.prefix}sample/a"
    said = f"<subject>{odl.prefix}user/ana</subject><comment>First &amp; best</comment>"
    record = f"<annotation>{said}</annotation>"
    assert odl.put("Annotate", "ben", "odl_annotate", record, set=paper).status == 401
    first = odl.put("Annotate", "ana", "odl_annotate", record, set=paper).stored
    second = odl.put("Annotate", "ben", "odlannotate1", "<text>Second</text>", sets=paper).stored
    reply = "<discuss><from>Mallory</from><subject>Re</subject><body>Answer</body></discuss>"
    answer = odl.put("Annotate", "ben", "discuss", reply, sets=first).stored
    listed = odl("Annotate", "ListRecords", metadataPrefix="discuss", set=f"1/2/{paper}")
    assert (listed["body"], listed["level"], listed["hits"]) == (
        ["First & best", "Answer"],
        ["0", "1"],
        ["3"],
    )
    assert (listed["from"], listed["userid"]) == (["Ana Sample", "ben"], [])
    assert odl("Annotate", "ListSets")["setSpec"] == ["sample/a", first.removeprefix(odl.prefix)]
    assert odl(
        "Annotate", "GetRecord", identifier=f"parent/{answer}", metadataPrefix="odlannotate1"
    )["text"] == ["First & best"]
    assert odl("Annotate", "GetRecord", identifier=f"parent/{first}", metadataPrefix="oai_dc")[
        "title"
    ] == ["Herons"]
    assert (
        odl.put("Annotate", "ana", "odlannotate1", "<text>Mine</text>", identifier=second).status
        == 401
    )
    odl.put("Annotate", "ben", "odlannotate1", "<text>Better</text>", identifier=second)
    assert odl("Annotate", "ListRecords", metadataPrefix="oai_dc")["description"] == [
        "First & best",
        "Answer",
        "Better",
    ]


def test_a_harvester_gets_the_public_annotations_and_hears_of_their_deletion(
    odl, shelf, people, settings
):
    settings.OAI_PAGE_SIZE = 2
    public = [
        note(people[0], shelf[0], page=3, quote="q", subjects=("s",)).handle for _ in range(3)
    ]
    note(people[0], shelf[0], audience=CLOSED)
    assert (odl.all("Annotate"), len(odl.all("Annotate", "ana"))) == (public, 4)
    odl("Annotate", "PutRecord", "ana", identifier=odl.prefix + public[0], status="deleted")
    settings.OAI_PAGE_SIZE = 10
    assert odl("Annotate", "ListRecords")["header[@status='deleted']/identifier"] == public[:1]
    assert odl("Annotate", "ListRecords", until="2001-01-01").error == "noRecordsMatch"


@pytest.mark.parametrize(
    "record", ["<text>A<access>private</access></text>", "<a><text>A</text><group/></a>"]
)
def test_a_restriction_that_cannot_be_read_publishes_nothing(odl, shelf, people, record):
    assert odl.put("Annotate", "ana", "odlannotate1", record, sets="sample/a").status == 400
    assert odl.all("Annotate", "ana") == []
