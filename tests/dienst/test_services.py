"""What the server says of itself."""

import pytest
from django.conf import settings

from apps.olp.reference import reference
from apps.olp.services import DIENST
from tests.support.federations import federate
from tests.support.olp import valid
from tests.support.shelves import authority

pytestmark = pytest.mark.django_db


def test_a_description_has_an_example_and_the_arguments(client):
    reply = valid(client.get("/Dienst/Repository/2.0/Describe-Verb/Formats"))
    assert reply.xpath("//example/text() | //fixed/arg/@name | //keyword/arg/@name") == [
        "http://testserver/Dienst/Repository/4.0/Formats/<handle>",
        *("handle", "version", "view"),
    ]


def test_the_reference_in_the_docs_is_current():
    assert (settings.RESOURCES / "docs/dienst-verbs.md").read_text() == reference(DIENST)


def test_the_server_names_itself_and_its_time_zones(client, settings):
    settings.TIME_ZONE = "Australia/Sydney"
    reply = valid(client.get("/Dienst/Info/1.0/Identity"))
    texts = [each.text for each in reply]
    assert texts[1:3] + texts[4:] == ["testserver", "80", "AEDT", "AEST"]


def test_the_collection_service_tells_of_one_server_or_of_the_federation(client):
    def told(path, wanted, at=""):
        return valid(client.get(f"{at}/Dienst/Collection/{path}")).xpath(wanted)

    authority("lakeside")
    assert told("4.0/Repositories", "Repository/Authorities/*/@name") == ["lakeside"]
    assert told("3.0/Publishers", "publisher/@authority") == ["lakeside"]
    assert told("3.0/Collection", "CollectionServer/Verbs/Publishers/version/text()") == ["3.0"]
    federate()
    assert told("1.0/Regions", "Region/@symbol") == ["north", "south", "east"]
    assert told("2.0/QueryMediators", "QueryMediator/@instance", "/i/meta-east") == [
        "qm-east",
        "qm-south",
        "qm-north",
    ]
    serving = told("4.0/Indices", "Indexer[Authorities/authority/@name='lakeside']")
    assert [(e.get("instance"), e.get("priority")) for e in serving] == [
        ("index-north", "1"),
        ("index-mirror", "2"),
    ]
