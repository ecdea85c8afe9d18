"""Each instance has its own share, and answers only for that."""

import pytest

from apps.index import follower
from apps.index.copies import copy_of
from apps.index.mediation import mediator
from apps.meta import actions as meta
from apps.meta.files import read_setup
from apps.meta.queries import the_map
from apps.registry.actors import SYSTEM
from apps.repository import actions
from apps.repository.access import CLOSED, OPEN
from apps.repository.models import Document
from tests.support.federations import EXAMPLE, federate, found, make
from tests.support.olp import basic, package, valid
from tests.support.pages import text_of
from tests.support.shelves import publish, record, work

pytestmark = pytest.mark.usefixtures("example")
ALL = ["hillside/b", "lakeside/a", "seaside/c", "seaside/d"]


def held_by(client, name):
    reply = client.get(f"/i/{name}/Dienst/Index/5.0/SearchBoolean?title=herons")
    return sorted(valid(reply).xpath("//handle/text()"))


def test_a_repository_answers_only_for_its_authorities(client):
    url = "/i/store-north/OLP/Repository/1.0"
    assert valid(client.get(f"{url}/ListContents")).xpath("*/@handle") == ["lakeside/a"]
    assert valid(client.get(f"{url}/ListAuthorities")).xpath("*/@name") == ["lakeside"]
    assert client.get(f"{url}/Disseminate/lakeside/a/body/txt").getvalue() == b"Reeds"
    for path in ("Structure/hillside/b", "ListContents?authorities=hillside"):
        refusal = client.get(f"{url}/{path}")
        assert (refusal.status_code, "Ask /i/store-south." in refusal.text) == (404, True)
    assert valid(client.get("/OLP/Repository/1.0/ListContents")).get("count") == "4"
    assert client.get("/i/store-north/OLP/Index/1.0/Identify").status_code == 501
    assert client.get("/i/none/OLP/Index/1.0/Identify").status_code == 404


def test_a_repository_takes_documents_only_for_its_authorities(client, administrator):
    def submit(query):
        url = f"/i/store-north/OLP/Repository/1.0/Submit?id=new{query}"
        return client.post(url, headers=basic(administrator.username), **package())

    assert submit("&authority=hillside").status_code == 404
    assert valid(submit("")).findtext("handle") == "lakeside/new"


def test_a_libmgt_takes_requests_only_for_its_authorities(client, administrator):
    def submit(instance):
        url = f"/i/{instance}/OLP/LibMgt/1.0/UserSubmit?authority=hillside"
        return client.post(url, headers=basic(administrator.username), **package())

    assert [submit(each).status_code for each in ("desk-east", "desk-north")] == [404, 200]


def test_the_documents_of_a_repository_that_is_down_wait_and_the_others_do_not(client):
    make("down", "store-north")
    assert client.get("/documents/hillside/b/").status_code == 200
    refusal = client.get("/documents/lakeside/a/")
    assert (refusal.status_code, "store-north is down" in text_of(refusal)) == (503, True)
    assert client.get("/OLP/Repository/1.0/ListContents").status_code == 503
    assert client.get("/i/store-north/OLP/Repository/1.0/Identify").status_code == 503


def test_an_index_holds_only_its_authorities_and_languages(client):
    shares = {
        "index-north": ["lakeside/a"],
        "index-east": ["seaside/c"],
        "index-east-world": ["seaside/d"],
        "index-mirror": ALL,
    }
    assert {name: held_by(client, name) for name in shares} == shares
    sizes = {name: copy_of(the_map().instance(name)).engine.size() for name in shares}
    assert sizes == {name: len(each) for name, each in shares.items()}


def test_a_document_moves_when_its_language_is_corrected(client):
    french = actions.Correction(
        Document.objects.get(key="seaside/c").pk, record("Herons", languages=("fr",))
    )
    actions.correct_all(SYSTEM, [french])
    work()
    assert (held_by(client, "index-east"), held_by(client, "index-east-world")) == ([], ALL[2:])


def test_a_replica_lags_and_catches_up(client):
    make("held", "index-mirror", "browse-south")
    publish("Herons again", name="e", under="lakeside")
    work()

    def browsed(name):
        return b"Herons again" in client.get(f"/i/{name}/OLP/Browse/1.0/Browse/title").getvalue()

    assert held_by(client, "index-mirror") == ALL
    assert follower.lag_of(copy_of(the_map().instance("index-mirror"))) == 1
    assert (browsed("browse-north"), browsed("browse-south")) == (True, False)
    assert ("lakeside/e" in found(client), found(client, region="south")) == (True, ALL)
    make("up", "index-mirror", "browse-south")
    follower.tend_instances()
    assert ("lakeside/e" in held_by(client, "index-mirror"), browsed("browse-south")) == (
        True,
        True,
    )


def test_a_replica_that_would_leave_records_out_gives_way_to_a_level_one(client):
    make("held", "index-north")
    for access in (CLOSED, OPEN):
        actions.change_access(SYSTEM, Document.objects.get(key="lakeside/a"), access)
    work()
    assert found(client) == ALL


def test_a_replica_that_is_far_behind_gives_way_to_a_level_one(client, monkeypatch):
    monkeypatch.setattr(mediator, "NEARLY_LEVEL", 0)
    make("held", "index-north")
    publish(name="e", under="lakeside")
    work()
    assert "lakeside/e" in found(client)


def test_changes_are_pending_while_no_index_takes_them_in(client):
    make("held", "index-north")
    publish(under="lakeside")
    work()
    assert client.get("/healthz").json()["pending"] == 0
    make("down", "index-mirror")
    publish(under="lakeside")
    work()
    report = client.get("/healthz").json()
    assert (report["pending"], report["failing_instances"]) == (1, ["index-mirror"])


def test_an_index_names_the_instances_that_have_another_authority(client):
    reply = client.get("/i/index-north/Dienst/Index/5.0/SearchBoolean?authority=hillside")
    assert (reply.status_code, "Ask /i/index-south" in reply.text) == (404, True)


def test_a_priority_may_be_for_an_authority_that_no_instance_names(client, asked):
    federate(
        EXAMPLE.read_text().replace(
            "index-mirror = 2\nbrowse-north",
            '"index-east/seaside" = 3\nindex-mirror = 2\nbrowse-north',
        )
    )
    assert (found(client), "index-mirror" in asked) == (ALL, True)


def test_a_replica_that_lags_shows_nothing_that_has_been_closed_since(client):
    make("held", "index-north", "index-mirror", "browse-north", "browse-south")
    actions.change_access(SYSTEM, Document.objects.get(key="lakeside/a"), CLOSED)
    work()
    assert found(client, "lake", region="south") == []
    assert "lake" not in text_of(client.get("/browse/title?region=south"))


def test_a_changed_share_is_built_again_while_searches_go_on(client, settings):
    swapped = EXAMPLE.read_text().replace("index-south", "index-far").replace("lakeside", "seaside")
    meta.save_setup(
        SYSTEM,
        read_setup(swapped.replace('"Index" }', '"Index", authorities = ["seaside"] }').encode()),
    )
    assert found(client) == ALL
    follower.tend_instances()
    assert (found(client), held_by(client, "index-north")) == (ALL, ALL[2:])
    assert not (settings.INSTANCES_FOLDER / "index-south").exists()
