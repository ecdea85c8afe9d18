import datetime
import gzip

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.registry.actors import SYSTEM
from apps.repository import actions
from apps.repository.models import Document, Rendition
from tests.support.shelves import publish, publish_many, record

STAMP = datetime.datetime(2024, 3, 5, 15, 20, 7, 654321, tzinfo=datetime.UTC)


@pytest.fixture(autouse=True)
def _small_pages(settings):
    settings.OAI_PAGE_SIZE = 50


@pytest.mark.parametrize("zone", ["UTC", "Pacific/Kiritimati", "America/Los_Angeles"])
@pytest.mark.parametrize("bound", ["2024-03-05", "2024-03-05T15:20:07Z"])
def test_bounds_are_inclusive_and_in_utc_whatever_the_servers_zone(oai, settings, zone, bound):
    settings.TIME_ZONE = zone
    publish(name="a")
    Document.objects.update(datestamp=STAMP)
    page = oai.first_page(from_=bound, until=bound)
    assert page.handles == ["sample/a"]
    assert page.one("//o:datestamp/text()") == "2024-03-05T15:20:07Z"


@pytest.mark.parametrize(
    "bounds",
    [
        {"from_": "2024-03-06"},
        {"from_": "2024-03-05T15:20:08Z"},
        {"until": "2024-03-04"},
        {"until": "2024-03-05T15:20:06Z"},
        {"from_": "9999-12-31", "until": "9999-12-31"},
        {"until": "0001-01-01"},
    ],
)
def test_a_record_outside_the_bounds_is_not_listed(oai, bounds):
    publish()
    Document.objects.update(datestamp=STAMP)
    assert oai.first_page(**bounds).error == "noRecordsMatch"


@pytest.mark.parametrize("edited", [3, 49, 200])
def test_an_edit_during_a_harvest_disturbs_no_other_record(oai, edited):
    published = publish_many(250)
    assert Document.objects.values("datestamp").distinct().count() == 1
    first = oai.first_page()
    actions.correct(SYSTEM, Document.objects.get(pk=published[edited].id), record("Edited"))
    pages = oai.pages_from(first)
    harvested = [handle for page in pages for handle in page.handles]
    changed = published[edited].handle
    assert [h for h in harvested if h != changed] == [
        each.handle for each in published if each.handle != changed
    ]
    assert pages[-1].all("//dc:title/text()")[-1] == "Edited"
    assert pages[-1].one("//@completeListSize") == str(len(harvested))


def test_a_filter_still_holds_when_the_token_is_sent_alone(oai):
    wanted = publish_many(60, sets=["maps"])
    publish_many(60)
    wanted += publish_many(60, sets=["maps"])
    Document.objects.update(datestamp=STAMP)
    publish_many(60, sets=["maps"])
    assert oai.harvest(set="maps", until="2024-12-31") == [each.handle for each in wanted]


def test_a_multiple_of_the_page_size_ends_with_records_and_an_empty_token(oai):
    publish_many(100)
    first, last = oai.pages_from(oai.first_page())
    assert dict(first.one("//o:resumptionToken").attrib) == {
        "completeListSize": "100",
        "cursor": "0",
    }
    assert len(last.handles) == 50
    assert last.one("//o:resumptionToken").text is None
    assert last.one("//@cursor") == "50"


def test_a_list_of_one_page_has_no_token(oai):
    publish_many(50)
    page = oai.first_page()
    assert (len(page.handles), page.all("//o:resumptionToken")) == (50, [])


def test_a_token_can_be_used_again(oai):
    publish_many(70)
    token = oai.first_page().token
    again = [oai.ask("ListRecords", resumptionToken=token).handles for _ in range(2)]
    assert again[0] == again[1]
    assert len(again[0]) == 20


def test_identifiers_come_without_metadata(oai):
    publish_many(51)
    first = oai.ask("ListIdentifiers", metadataPrefix="oai_dc")
    assert (len(first.handles), first.all("//o:metadata")) == (50, [])
    assert len(oai.ask("ListIdentifiers", resumptionToken=first.token).handles) == 1


def test_a_page_costs_the_same_queries_whatever_its_length_or_place(oai):
    def queries(**arguments):
        with CaptureQueriesContext(connection) as made:
            oai.ask("ListRecords", **arguments)
        return made

    publish_many(151, sets=["maps"])
    second, _, last = (page.token for page in oai.pages_from(oai.first_page())[:3])
    full, single = queries(resumptionToken=second), queries(resumptionToken=last)
    assert len(full) == len(single) <= 6
    assert not any("OFFSET" in str(query["sql"]) for query in single)


def test_records_are_served_when_their_stored_xml_is_lost(oai):
    publish("Salt")
    Rendition.objects.all().delete()
    assert oai.first_page().one("//dc:title/text()") == "Salt"


def test_a_set_with_any_title_gets_a_legal_spec(oai):
    publish(name="a", sets=["Études rurales 50%", "农村研究"])
    sets = oai.ask("ListSets")
    assert sets.all("//o:setName/text()") == ["Études rurales 50%", "农村研究"]
    specs = sets.all("//o:setSpec/text()")
    assert specs[0] == "Etudes-rurales-50"
    assert [oai.harvest(set=spec) for spec in specs] == [["sample/a"]] * 2


def test_a_record_in_a_child_set_is_in_the_parent_set_once(oai):
    publish(name="child", sets=["maps:old", "maps:new"])
    publish(name="namesake", sets=["maps-of-mars"])
    assert oai.harvest(set="maps") == ["sample/child"]
    assert oai.first_page(set="maps").all("//o:setSpec/text()") == ["maps:new", "maps:old"]


def test_many_sets_are_listed_in_pages(oai, settings):
    settings.OAI_PAGE_SIZE = 2
    publish(sets=["a", "b", "c"])
    first = oai.ask("ListSets")
    last = oai.ask("ListSets", resumptionToken=first.token)
    assert first.all("//o:setSpec/text()") + last.all("//o:setSpec/text()") == ["a", "b", "c"]
    assert last.one("//o:resumptionToken").text is None


@pytest.mark.parametrize(
    ("accepted", "is_gzip"),
    [("gzip", True), ("deflate, GZIP;q=0.5", True), ("gzip;q=0", False), ("identity", False)],
)
def test_replies_are_gzipped_for_those_who_ask(client, db, accepted, is_gzip):
    response = client.get("/oai?verb=Identify", headers={"Accept-Encoding": accepted})
    assert response.get("Content-Encoding") == ("gzip" if is_gzip else None)
    content = gzip.decompress(response.content) if is_gzip else response.content
    assert b"<compression>gzip</compression>" in content
