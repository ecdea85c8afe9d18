import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.meta.queries import the_map
from tests.support.federations import EXAMPLE, make
from tests.support.pages import page_of, submit, text_of
from tests.support.shelves import publish, work

PAGE, SETUP = "/admin/meta/federation/", "/admin/meta/federation/setup/"


@pytest.fixture
def office(client, administrator):
    client.force_login(administrator)
    return client


def test_a_library_without_a_federation_never_meets_the_concept(office):
    publish()
    work()
    for path in ("/", "/search?q=report", "/admin/"):
        assert not any(word in text_of(office.get(path)).lower() for word in ("federat", "region"))
    with CaptureQueriesContext(connection) as queries:
        office.get("/search?q=report")
    assert queries
    assert not any("meta_" in str(each["sql"]) for each in queries)


def test_a_file_is_loaded_at_the_desk(office):
    def load(content):
        upload = SimpleUploadedFile("f.toml", content)
        return text_of(office.post(SETUP, {"action": "load", "file": upload}, follow=True))

    assert "The region north has no mediator" in load(b"[regions.north]")
    shown = load(EXAMPLE.read_bytes())
    assert "There is no authority 'lakeside' yet." in shown
    assert "Index, lakeside index-north → index-mirror" in shown
    assert "Federation" in text_of(office.get("/admin/"))


def test_the_form_keeps_what_it_does_not_change_and_what_was_typed(office, example):
    before = the_map().setup
    assert "Saved" in text_of(submit(office, office.get(SETUP), "Save"))
    assert the_map().setup == before
    refused = submit(office, office.get(SETUP), "Save", **{"instances-2-authorities": "far"})
    assert "No Repository instance serves the authority 'seaside'" in text_of(refused)
    assert page_of(refused).xpath("//input[@name='instances-2-authorities']/@value") == ["far"]
    nameless = submit(office, office.get(SETUP), "Save", **{"instances-20-authorities": "far"})
    assert "A new row has no name" in text_of(nameless)
    added = {"instances-20-name": "spare", "instances-20-priority1": "7"}
    submit(office, office.get(SETUP), "Save", **added)
    assert the_map().setup.regions["south"].priorities["spare"] == 7


def test_the_page_shows_shares_health_and_lag_and_has_the_switches(office, example):
    def row(name):
        found = page_of(office.get(PAGE)).xpath(f"//tr[th/a='{name}']/td")
        return [" ".join(each.text_content().split()) for each in found[:3]]

    office.post(f"{PAGE}?instance=index-north", {"action": "down"})
    office.post(f"{PAGE}?instance=qm-east", {"action": "slow", "delay": "4"})
    office.post(f"{PAGE}?instance=collection-south", {"action": "promote"})
    publish(under="lakeside")
    work()
    assert row("index-north") == ["lakeside 1 document", "Down", "1"]
    assert row("qm-east")[1] == "Slow, 4 s"
    assert row("collection-south")[0] == "master"


def test_the_desk_stands_when_every_instance_is_down(office, example):
    make("down", *the_map().setup.instances)
    assert [office.get(each).status_code for each in ("/admin/", PAGE, SETUP)] == [200] * 3


def test_a_librarian_cannot_see_or_switch_it(desk, example):
    assert desk.get(PAGE).status_code == 403
    desk.post(f"{PAGE}?instance=index-north", {"action": "down"})
    assert the_map().states["index-north"].condition == "up"
