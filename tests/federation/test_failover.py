"""Instances that are down or slow, and masters that are replaced."""

import shutil
import types

import pytest

from apps.collection.models import Collection
from apps.federation.watching import make_round
from apps.meta import asking, routing
from apps.meta.queries import the_map
from apps.meta.services import Kind
from tests.support.federations import EXAMPLE, federate, found, make
from tests.support.olp import basic, valid
from tests.support.pages import text_of
from tests.support.shelves import collection, work

pytestmark = pytest.mark.usefixtures("example")
ALL = ["hillside/b", "lakeside/a", "seaside/c", "seaside/d"]


def events(name):
    return [each.kind for each in the_map().states[name].events.order_by("pk")]


def impatient():
    federate(
        EXAMPLE.read_text().replace("limit = 2", "limit = 0.5").replace("rest = 30", "rest = 0")
    )


@pytest.mark.parametrize(("condition", "delay"), [("down", 0), ("slow", 60)])
def test_a_failing_index_is_replaced_reported_passed_over_and_restored(
    client, asked, condition, delay
):
    impatient()
    make(condition, "index-north", delay=delay)
    for _ in range(4):
        assert found(client) == ALL
    make_round()
    assert events("index-north") == ["set", "failed", "failed", "failed", "demoted"]
    assert ("index-north" in asked, "index-mirror" in asked) == (False, True)
    make("up", "index-north")
    make_round()
    asked.clear()
    assert (found(client), events("index-north")[-1]) == (ALL, "restored")
    assert ("index-north" in asked, "index-mirror" in asked) == (True, False)


def test_a_request_waits_one_time_limit_however_many_instances_are_slow(client, monkeypatch):
    slept = []
    clock = types.SimpleNamespace(sleep=slept.append, monotonic=lambda: 1 + sum(slept))
    for module in (asking, routing):
        monkeypatch.setattr(module, "time", clock)
    make("slow", "qm-north", "index-north", delay=60)
    make("slow", "index-mirror", delay=1.5)
    assert (found(client), slept) == (ALL, [2])
    assert (client.get("/i/qm-north/OLP/QM/1.0/Identify").status_code, slept) == (503, [2, 2])


def test_an_index_is_not_restored_before_it_has_rested(client):
    make("down", "index-north")
    for _ in range(3):
        found(client)
    make("up", "index-north")
    make_round()
    assert the_map().states["index-north"].demoted_at


def test_an_index_whose_files_are_lost_is_replaced_and_rebuilt(client, settings, asked):
    shutil.rmtree(settings.INSTANCES_FOLDER / "index-north")
    assert (found(client), "index-north" in asked) == (ALL, False)
    work()
    assert (found(client), "index-north" in asked) == (ALL, True)


def test_with_no_replica_left_readers_get_the_rest_and_a_notice(client):
    make("down", "index-mirror", "index-south", "index-east-world")
    assert found(client) == ["lakeside/a", "seaside/c"]
    assert client.get("/api/v1/search?q=herons").json()["missing"] == [
        {"authority": "hillside", "languages": []},
        {"authority": "seaside", "languages": ["*"]},
    ]
    collection("Birds", "title:herons")
    for path in ("/", "/search?q=herons", "/collections/", "/authors/Sample, Other"):
        assert "these are missing: hillside; seaside (other languages)." in text_of(
            client.get(path)
        )
    assert "missing" not in client.get("/api/v1/search?q=authority:lakeside").json()
    request = '<search-condition><filtering-condition value="herons"/></search-condition>'
    reply = valid(client.post("/OLP/QM/1.0/SearchSimple", request, "text/xml"))
    assert reply.xpath("result-set/@missing") == ["hillside seaside"]
    reply = valid(client.get("/Dienst/QM/2.0/SearchBoolean?title=herons"))
    assert reply.xpath("//error/authority/@name") == ["hillside", "seaside"]
    for path in ("/search?q=herons&export=csl", "/Dienst/Index/5.0/SearchBoolean?title=herons"):
        assert client.get(path).status_code == 503


def test_every_page_stands_or_says_why_whatever_is_down(client):
    collection("Birds", "title:herons")
    paths = (
        "/",
        "/search?q=herons",
        "/search/suggestions?q=her",
        "/browse/title",
        "/browse/year",
        "/collections/",
        "/collections/birds/",
        "/documents/lakeside/a/",
        "/none",
    )
    for service in (Kind.INDEX, Kind.QM, Kind.BROWSE, Kind.COLLECTION, Kind.META):
        first, *others = names = [each.name for each in the_map().setup.of(service)]
        make("down", first)
        assert [client.get(each).status_code for each in paths] == [200] * 8 + [404]
        make("down", *others)
        for reply in map(client.get, paths[:-1]):
            assert reply.status_code == 200 or "is down" in text_of(reply), reply.request
        assert client.get("/documents/lakeside/a/").status_code == 200
        make("up", *names)


@pytest.fixture
def collections(client, administrator, django_capture_on_commit_callbacks):
    class Collections:
        def call(self, instance, verb, xml=""):
            url = f"/i/{instance}/OLP/Collection/1.0/{verb}"
            with django_capture_on_commit_callbacks(execute=True):
                return client.post(url, xml, "text/xml", headers=basic(administrator.username))

        def create(self, instance, name):
            xml = f"""<collection name="{name}"><membership><pair>
              <filtering-condition value="herons"/></pair></membership></collection>"""
            return self.call(instance, "CreateCollection", xml).status_code

        def at(self, instance):
            return valid(self.call(instance, "ListCollections")).xpath("//collection/@name")

    return Collections()


def test_a_slave_passes_writes_to_its_master(collections):
    assert collections.create("collection-south", "Birds") == 200
    assert Collection.objects.get().title == "Birds"
    assert collections.at("collection-north") == collections.at("collection-south") == ["Birds"]


def test_a_slave_keeps_its_own_state_until_it_is_synchronised(client, collections):
    make("held", "collection-south")
    collections.create("collection-north", "Birds")
    make_round()
    assert (collections.at("collection-north"), collections.at("collection-south")) == (
        ["Birds"],
        [],
    )
    assert client.get("/collections/birds/?region=south").status_code == 200  # from the master
    assert len(valid(collections.call("collection-north", "SynchroniseCollection"))) == 1
    url = "/i/collection-south/OLP/Collection/1.0/Synchronise/collection-north/80"
    assert client.get(url).status_code == 401
    assert (
        collections.call("collection-south", "Synchronise/collection-north/80").status_code == 200
    )
    assert collections.at("collection-south") == ["Birds"]
    assert "Herons of the sea" in text_of(client.get("/collections/birds/?region=south"))


def test_a_slave_is_promoted_by_a_write_and_the_old_master_returns_as_a_slave(collections):
    make("held", "collection-south")
    collections.create("collection-north", "Birds")
    make("down", "collection-north")
    assert collections.create("collection-south", "Waders") == 200
    assert the_map().master_of(Kind.COLLECTION).name == "collection-south"
    assert collections.at("collection-south") == ["Birds", "Waders"]
    make("up", "collection-north")
    assert collections.at("collection-north") == ["Birds"]
    make_round()
    assert collections.at("collection-north") == ["Birds", "Waders"]


@pytest.mark.parametrize("service", [Kind.COLLECTION, Kind.META])
def test_metas_round_promotes_a_slave_when_the_master_is_down(client, service):
    make("down", f"{service.lower()}-north")
    make_round()
    assert the_map().master_of(service).name == f"{service.lower()}-south"
    assert events(f"{service.lower()}-south") == ["promoted"]
    verb = "ListCollections" if service == Kind.COLLECTION else "ListRegionalMetaServers"
    listed = valid(client.get(f"/OLP/Meta/1.0/{verb}?region=north")).xpath("*/@instance")
    assert listed[0] == f"{service.lower()}-south"
