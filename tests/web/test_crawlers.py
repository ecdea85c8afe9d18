"""Caching, and limits on costly pages."""

import pytest
from django.test import Client

from apps.registry.actors import SYSTEM
from apps.repository import actions
from apps.repository.access import CLOSED, MEMBERS
from tests.support.olp import basic
from tests.support.shelves import publish, record, user, work

PAGE = "/documents/sample/a/"


def test_a_page_is_sent_again_only_if_it_has_changed_and_never_once_closed(client, db):
    document = publish(name="a")
    first = client.get(PAGE)
    assert first["Cache-Control"] == "public, no-cache"
    held = {"If-None-Match": first["ETag"]}
    assert client.get(PAGE, headers=held).status_code == 304
    actions.correct(SYSTEM, document, record("Another"))
    assert client.get(PAGE, headers=held).status_code == 200
    actions.change_access(SYSTEM, document, CLOSED)
    assert client.get(PAGE, headers={"If-None-Match": "*"}).status_code == 404


def test_nothing_that_needed_an_account_may_rest_in_a_shared_cache(client, db):
    publish(name="a", access=MEMBERS, files={"a.txt": b"Words."})
    work()
    client.force_login(user("ana"))
    paths = [PAGE, f"{PAGE}a.txt", f"{PAGE}?export=ris", "/cite/sample/a", "/search", "/"]
    replies = [client.get(each) for each in paths]
    paths = ["/api/v1/documents/sample/a", "/OLP/Repository/1.0/Structure/sample/a"]
    replies += [Client().get(each, headers=basic("ana")) for each in paths]
    assert {(e.status_code, e["Cache-Control"]) for e in replies} == {(200, "private, no-cache")}


@pytest.fixture
def ask(client, db, settings):
    settings.RATE_LIMIT = 2
    publish(name="a")
    work()

    def ask(path, times=3, address="192.0.2.7", **headers):
        return [client.get(path, REMOTE_ADDR=address, headers=headers) for _ in range(times)][-1]

    return ask


@pytest.mark.parametrize(
    "path", ["/search?q=a", "/browse/title", "/OLP/QM/1.0/ListVerbs", "/api/v1/search"]
)
def test_a_client_that_asks_too_often_is_told_how_long_to_wait(ask, path):
    response = ask(path, times=11)
    assert response.status_code == 429
    assert 0 < int(response["Retry-After"]) <= 60
    assert ask(path, times=1, address="192.0.2.8").status_code == 200


def test_harvesters_and_readers_of_documents_are_not_limited(ask):
    assert ask("/search").status_code == 429
    for path in ("/oai?verb=ListRecords&metadataPrefix=oai_dc", PAGE):
        assert ask(path, times=20).status_code == 200


def test_behind_a_proxy_each_visitor_has_their_own_limit_whatever_they_claim(ask, settings):
    settings.PROXY_COUNT = 1

    def status(forwarded):
        return ask("/search", 1, "127.0.0.1", **{"X-Forwarded-For": forwarded}).status_code

    assert [status(f"10.0.0.{n}, 2001:db8::{n}") for n in range(3)] == [200, 200, 429]
    assert status("192.0.2.8") == 200


def test_this_machine_is_limited_only_on_request(ask, settings):
    assert ask("/search", address="127.0.0.1").status_code == 200
    settings.LIMITS_THIS_MACHINE = True
    assert ask("/search", address="127.0.0.1").status_code == 429
