"""The components that serve documents."""

import pytest

from apps.libmgt import actions as libmgt
from apps.libmgt.models import Request
from apps.metadata.dates import Date
from apps.metadata.record import Name
from apps.odl.components import COMPONENTS
from apps.registry.actors import SYSTEM
from apps.repository.access import CLOSED
from tests.harvest.archive import Archive
from tests.harvest.steps import add, harvest
from tests.support.olp import DC, basic
from tests.support.shelves import publish, publish_many, record, user, work


@pytest.fixture
def shelf(db):
    for name, title, author, year, language in (
        ("a", "Coffee in Java", Name("Zorn", "Ada"), 2001, "de"),
        ("b", "The Art of coffee and/or tea", Name("Abel", "Bo"), 2001, "en"),
        ("c", "Java programs", Name("Zorn", "Ada"), 1997, "en"),
    ):
        publish(
            record(title, creators=(author,), issued=Date(year), languages=(language,)), name=name
        )
    publish("Secret coffee", access=CLOSED)
    work()


def handles(letters):
    return [f"sample/{each}" for each in letters]


@pytest.mark.parametrize("name", COMPONENTS)
def test_each_component_says_what_it_is_and_refuses_writes_without_credentials(client, odl, name):
    reply = odl(name, "Identify")
    assert (reply["protocol"], reply["baseURL"]) == (
        [f"ODL-{name}"],
        [f"http://testserver/ODL/{name}"],
    )
    assert odl(name, "ListMetadataFormats")["metadataPrefix"]
    client.force_login(user("ana"))
    put = odl.put(name, None, "oai_dc", "<dc/>")
    if name in ("Recent", "Union", "Search", "Browse"):
        assert put.error == "badVerb"
    else:
        assert put.status == 401
        foreign = basic("ana") | {"Sec-Fetch-Site": "cross-site"}
        assert client.get(f"/ODL/{name}?Verb=PutRecord", headers=foreign).status_code == 401
        assert (
            odl(name, "PutRecord", "ana").status,
            odl.put(name, "ana", "oai_dc", "<").status,
        ) == (400, 400)


@pytest.mark.parametrize("name", ["Submit", "Union", "Search", "Browse"])
def test_with_no_query_it_is_an_ordinary_archive(odl, shelf, settings, name):
    settings.OAI_PAGE_SIZE = 2
    assert odl.all(name, metadataPrefix="oai_dc") == handles("abc")


def test_the_plain_provider_stays_strict(client, shelf):
    assert (
        b"badArgument"
        in client.get("/oai?verb=ListRecords&metadataPrefix=oai_dc&set=odlsearch1/a/1/2").content
    )
    assert b"badVerb" in client.get("/oai?verb=PutRecord").content


@pytest.mark.parametrize(
    ("query", "first", "found"),
    [
        ("coffee java", "a", "abc"),
        ("+coffee java", "a", "ab"),
        ("+coffee -java", "b", "b"),
        ("+creator:zorn +title:programs", "c", "c"),
        ("+language:ger coffee", "a", "a"),
        ("+and/or", "b", "b"),
    ],
)
def test_odlsearch1(odl, shelf, query, first, found):
    reply = odl("Search", "ListIdentifiers", set=f"odlsearch1/{query}/1/10")
    assert (reply.names[0], sorted(reply.names)) == (f"sample/{first}", handles(found))
    assert reply["responseContainer/hits"] == [str(len(found))]


def test_odlsearch2_finds_others_like_some(odl, shelf):
    assert odl.all("Search", set=f"odlsearch2/{odl.prefix}sample/c/1/10") == handles("a")
    assert odl.all(
        "Search", set=f"odlsearch2/{odl.prefix}sample/c,{odl.prefix}sample/b/1/10"
    ) == handles("a")


def test_a_range_counts_from_one_and_a_long_one_is_resumed(odl, settings):
    publish_many(7)
    work()
    whole = odl.all("Search", set="odlsearch1/report/1/100")
    settings.OAI_PAGE_SIZE = 2
    assert len(whole) == 7
    assert odl.all("Search", set="odlsearch1/report/2/6") == whole[1:6]
    assert odl("Search", "ListRecords", set="odlsearch1/report/8/9").error == "noRecordsMatch"


@pytest.mark.parametrize(
    ("criteria", "found"),
    [
        ("year(2001)", "ba"),
        ("year(1997,2001)author(Ada Zorn)sort(year)", "ca"),
        ("sort(+year,-author)", "cab"),
        ("sort(-year, author)", "bac"),
        ("sort(title)", "bac"),
    ],
)
def test_odlbrowse1(odl, shelf, criteria, found):
    assert odl.all("Browse", set=f"odlbrowse1/{criteria}/1/10") == handles(found)


def test_each_category_of_browse_can_be_sent_back(odl, shelf):
    for each in odl("Browse", "ListSets")["setSpec"]:
        assert sorted(odl.all("Browse", set=each)) == handles("abc")


@pytest.mark.parametrize(
    ("name", "spec", "cause"),
    [
        ("Search", "coffee", "language/query/start/stop"),
        ("Search", "sql/coffee/1/2", "not 'sql'"),
        ("Search", "odlsearch1/coffee/5/2", "not before start"),
        ("Search", "odlsearch1/coffee/1/²", "whole numbers"),
        ("Search", "odlsearch1/colour:red/1/2", "field 'colour'"),
        ("Search", "odlsearch1/coffee/20000/20001", "first 10000"),
        ("Browse", "odlbrowse1/year(2001/1/2", "are written as"),
        ("Browse", "odlbrowse1/sort(colour)/1/2", "no category 'colour'"),
        ("Recommend", "XX/1/2/a", "RR, RP, PP, PR"),
    ],
)
def test_a_wrong_query_is_refused_with_the_cause(odl, shelf, name, spec, cause):
    reply = odl(name, "ListRecords", set=spec)
    assert (reply.status, reply.error) == (200, "badArgument")
    assert cause in reply.message


def test_recent_draws_a_few_from_among_the_newest(odl, settings):
    settings.RECENT_COUNT = 2
    newest = {each.handle for each in publish_many(20)[-6:]}
    draws = {tuple(odl.all("Recent", metadataPrefix="oai_dc")) for _ in range(20)}
    assert all(len(each) == 2 and newest.issuperset(each) for each in draws)
    assert len(draws) > 1
    assert odl("Recent", "ListSets").error == "noSetHierarchy"


def test_union_has_a_set_for_each_archive_and_each_of_its_sets(odl, shelf):
    archive = Archive()
    try:
        archive.put("1", sets=["birds"])
        archive.put("2")
        harvest(add(archive, name="far", sets=["birds"]))
    finally:
        archive.close()
    assert odl("Union", "ListSets")["setSpec"] == ["far", "far/birds", "sample"]
    assert odl("Union", "ListRecords", set="far/birds")["setSpec"] == ["far", "far/birds"]
    assert odl.all("Union", set="sample") == handles("abc")


def test_a_record_that_is_put_waits_for_approval_as_do_its_correction_and_deletion(odl):
    user("ana", "submitter"), user("ben", "submitter")

    def title(identifier):
        return odl("Submit", "GetRecord", identifier=identifier, metadataPrefix="oai_dc")["title"]

    odl.put("Submit", "ana", "oai_dc", DC.format("First"), identifier='oai:far:"1')
    stored = odl.put("Submit", "ana", "oai_dc", DC.format("Second"), identifier='oai:far:"1').stored
    assert (
        odl.put("Submit", "ben", "oai_dc", DC.format("Theirs"), identifier=stored).error
        == "idDoesNotExist"
    )
    assert title(stored) == []
    libmgt.approve(SYSTEM, Request.objects.get())
    assert odl.put("Submit", "ben", "oai_dc", DC.format("Theirs"), identifier=stored).status == 401
    assert (
        odl.put("Submit", "ana", "oai_dc", DC.format("Third"), identifier='oai:far:"1').stored
        == stored
    )
    assert title(stored) == ["Second"]
    libmgt.approve(SYSTEM, Request.objects.waiting().get())
    assert odl("Submit", "PutRecord", "ana", identifier=stored, status="deleted").stored == stored
    assert title(stored) == ["Third"]
    libmgt.approve(SYSTEM, Request.objects.waiting().get())
    assert title(stored) == []


def test_a_put_that_is_refused_changes_nothing_and_a_waiting_one_can_be_deleted(odl):
    user("ana", "submitter")
    stored = odl.put("Submit", "ana", "oai_dc", DC.format("First")).stored
    for prefix, sets in (("marc99", "x"), ("oai_dc", "nowhere")):
        assert (
            odl.put(
                "Submit", "ana", prefix, DC.format("Second"), identifier=stored, sets=sets
            ).status
            == 400
        )
    assert list(Request.objects.values_list("title", "state")) == [("First", "waiting")]
    odl("Submit", "PutRecord", "ana", identifier=stored, status="deleted")
    assert not Request.objects.exists()
