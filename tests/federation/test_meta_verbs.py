import pytest

from apps.federation.watching import make_round
from apps.meta.queries import the_map
from apps.olp.services import SERVICES
from tests.support import shelves
from tests.support.federations import EXAMPLE, federate, found, make
from tests.support.olp import basic, valid
from tests.support.shelves import publish, user

URL = "/OLP/Meta/1.0"


def instances(client, verb, at=""):
    return valid(client.get(f"{at}{URL}/{verb}")).xpath("*/@instance")


@pytest.mark.django_db
@pytest.mark.parametrize("is_federated", [False, True])
def test_every_verb_answers_as_its_dtd_says(client, is_federated):
    publish(sets=["cs:ai"])
    if is_federated:
        federate()
    paths = [f"{URL}/ServiceConfigDescription/{key}" for key in ("indexer", "qm", "browser", "mds")]
    for verb in (
        each for versions in SERVICES["Meta"].verbs.values() for each in versions.values()
    ):
        flags = "&".join(each.name for each in verb.optional if each.name in ("verbs", "auths"))
        paths += [] if verb.fixed else [f"{verb.path}?{flags}"]
    empty = {path for path in paths if not len(valid(client.get(path)))}
    assert empty == set()


def test_each_instance_is_listed_with_its_share_and_an_address_that_answers(client, example):
    reply = valid(client.get(f"{URL}/ListRepositories?auths"))
    assert {each.get("instance"): each.xpath(".//authority/@name") for each in reply} == {
        "store-north": ["lakeside"],
        "store-south": ["hillside"],
        "store-east": ["seaside"],
    }
    identity = valid(client.get(reply[0].get("url") + "/OLP/Repository/1.0/Identify"))
    assert identity.findtext("olp_base_url") == "http://testserver/i/store-north"
    indexes = valid(client.get(f"{URL}/ListIndices"))
    assert indexes.xpath("*/@filtering_value") == ["en", "!en"]


def test_a_region_lists_its_own_instances_by_priority(client, example):
    assert instances(client, "ListQueryMediators?region=south") == ["qm-south", "qm-north"]
    assert instances(client, "ListRegions") == ["meta-north", "meta-south", "meta-east"]
    east = valid(client.get(f"{URL}/RegionDescription?region=East"))
    mirror = east.xpath("//qm[1]/indexer[@instance='index-mirror']/authority")
    assert {each.get("name"): each.get("priority") for each in mirror} == {
        "hillside": "2",
        "lakeside": "4",
        "seaside": "2",
    }
    assert "There are: north, south, east" in client.get(f"{URL}/ListIndices?region=x").text


def test_a_report_takes_no_sound_instance_out_of_service(client, example, asked):
    url, patron = f"{URL}/ServerBugReport/indexer/index-north/80", user("sample-patron")
    assert client.get(url).status_code == 401
    for _ in range(5):
        assert client.get(url, headers=basic(patron.username)).status_code == 200
    found(client)
    assert "index-north" in asked
    assert the_map().states["index-north"].events.count() == 5


def test_a_report_of_a_real_fault_reroutes(client, example, administrator):
    make("down", "qm-south")
    client.get(f"{URL}/ServerBugReport/qm/qm-south/80", headers=basic(administrator.username))
    assert instances(client, "ListQueryMediators?region=south") == [
        "qm-north",
        "qm-east",
        "qm-south",
    ]


def test_a_slave_meta_that_is_held_back_tells_of_the_old_set_up(client, example):
    make("held", "meta-south")
    federate(EXAMPLE.read_text().replace("browse-south", "browse-far"))
    assert instances(client, "ListBrowsers", "/i/meta-east") == ["browse-north", "browse-far"]
    assert instances(client, "ListBrowsers", "/i/meta-south") == ["browse-north", "browse-south"]
    make("up", "meta-south")
    make_round()
    assert instances(client, "ListBrowsers", "/i/meta-south") == ["browse-north", "browse-far"]


def test_an_authority_that_is_named_twice_is_listed_once(client, db):
    shelves.authority()
    reply = valid(client.get("/OLP/Meta/1.1/ListAuthorities?authorities=sample%20SAMPLE"))
    assert (reply.get("authorities_processed"), len(reply)) == ("1", 1)


def test_the_indexs_configuration_marks_the_fields_that_feedback_reads(client, db):
    reply = valid(client.get("/OLP/Meta/1.0/ServiceConfigDescription/indexer"))
    marked = reply.xpath("//field[@support_feedback='yes']/@name")
    assert marked == ["dc:title", "dc:subject", "dc:description"]
