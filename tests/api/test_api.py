import pytest
from django.core.cache import cache

from apps.core.heartbeat import record_heartbeat
from apps.repository.access import MEMBERS
from tests.support.olp import basic
from tests.support.pages import page_of
from tests.support.shelves import publish, record, user, work

pytestmark = pytest.mark.django_db


def test_search_ranks_as_the_site_does(client):
    publish(record("Farms", "Of soil."), name="far")
    publish("Soil", name="near")
    publish("Rain")
    work()
    reply = client.get("/api/v1/search?q=soil").json()
    assert (reply["count"], [hit["title"] for hit in reply["results"]]) == (2, ["Soil", "Farms"])
    links = page_of(client.get("/search?q=soil")).xpath("//ol/li/h3/a/@href")
    assert links == [f"/documents/{hit['handle']}/" for hit in reply["results"]]
    limited = client.get("/api/v1/search?q=soil&limit=1&offset=1").json()
    assert (limited["count"], limited["results"]) == (2, reply["results"][1:])
    assert client.get("/api/v1/search?q=soil&limit=0").json()["count"] == 2


def test_credentials_widen_the_search(client):
    publish(access=MEMBERS)
    work()
    assert client.get("/api/v1/search").json()["count"] == 0
    signed = basic(user("sample-patron").username)
    assert client.get("/api/v1/search", headers=signed).json()["count"] == 1


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("limit=x", "limit"),
        ("limit=-1", "limit"),
        ("limit=1001", "1000"),
        ("offset=10000", "first"),
    ],
)
def test_a_wrong_parameter_is_named(client, query, cause):
    work()
    response = client.get(f"/api/v1/search?{query}")
    assert response.status_code == 400
    assert cause in response.json()["detail"]


def test_control_characters_break_nothing(client):
    assert client.get("/api/v1/schema?version=%0d%0ax").status_code == 200
    assert client.get("/api/v1/search", headers=basic("a\0b")).status_code == 401


def test_a_missing_index_is_no_empty_library(client):
    response = client.get("/api/v1/search?q=soil")
    assert (response.status_code, response["Retry-After"]) == (503, "10")


def test_the_schema_describes_search(client):
    schema = client.get("/api/v1/schema?format=json").json()
    parameters = schema["paths"]["/api/v1/search"]["get"]["parameters"]
    assert {each["name"] for each in parameters} == {
        "q",
        "limit",
        "offset",
        "sort",
        "across",
        "term",
        "from",
        "to",
        "collection",
    }


def test_health_counts_what_is_not_yet_searchable(client):
    record_heartbeat()
    publish()
    assert client.get("/healthz").json() == {"status": "ok", "pending": 1}
    work()
    assert client.get("/healthz").json() == {"status": "ok", "pending": 0}


def test_health_names_a_silent_worker(client):
    cache.clear()
    response = client.get("/healthz")
    assert (response.status_code, response.json()["down"]) == (503, ["worker"])
