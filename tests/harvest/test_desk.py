import pytest

from apps.harvest.actions import harvesting
from apps.harvest.models import Source
from tests.harvest.archive import Answer
from tests.harvest.steps import add, harvest, titles
from tests.support import shelves
from tests.support.pages import follow, page_of, submit, text_of

pytestmark = pytest.mark.django_db
DASHBOARD = "/admin/harvest/source/"


@pytest.fixture
def administrator(client):
    client.force_login(shelves.user("sample-administrator", is_superuser=True))
    return client


def pasted(client, address):
    return submit(client, client.get(f"{DASHBOARD}add/"), "See what it offers", address=address)


def page_for(client, source):
    return client.get(f"{DASHBOARD}{source.pk}/change/")


def test_a_pasted_address_shows_formats_sets_and_records_before_anything_is_kept(
    administrator, archive
):
    archive.sets = {"x": "Maps &amp; plans", "y": "Theses"}
    archive.put("a", "Soils", sets=["x"])
    archive.put("b", "Rivers", sets=["y"], type="Dataset")
    offer = pasted(administrator, f" {archive.url}?verb=Identify ")
    assert page_of(offer).xpath("//select[@name='prefix']//@value") == ["oai_dc", "mods"]
    assert all(each in text_of(offer) for each in ("Maps & plans (x)", "Soils", "Rivers"))
    preview = submit(administrator, offer, "Preview", sets=["y"], rule="type:dataset")
    assert ("Soils" in text_of(preview), "Left out Rivers" in text_of(preview)) == (False, True)
    assert not Source.objects.exists()
    added = submit(administrator, preview, "Add it and harvest", name="far", rule="")
    assert "Starting" in text_of(added)
    source = Source.objects.get()
    assert (str(source), source.set_titles) == ("Sample Archive", {"y": "Theses"})
    harvest(source)
    assert titles() == ["Rivers"]


def test_a_wrong_address_or_setting_is_explained_and_what_was_typed_is_kept(administrator, archive):
    offer = pasted(administrator, archive.url)
    for change, cause in (({"name": "library"}, "is taken"), ({"rule": "(a"}, "unfinished")):
        refused = submit(administrator, offer, "Add it and harvest", title="Typed", **change)
        assert cause in text_of(refused)
        assert page_of(refused).xpath("//input[@name='title']/@value") == ["Typed"]
    archive.fixed["Identify"] = "<html>Home</html>"
    refused = pasted(administrator, archive.url + "/home")
    assert "is a web page, not OAI-PMH" in text_of(refused)
    assert page_of(refused).xpath("//input[@name='address']/@value") == [archive.url + "/home"]


def test_a_folder_is_added_in_the_same_way(administrator, tmp_path):
    (tmp_path / "maps").mkdir()
    (tmp_path / "maps/a.bib").write_text("@book{a, title={Atlas}}")
    offer = pasted(administrator, str(tmp_path))
    assert "Atlas" in text_of(offer)
    submit(administrator, offer, "Add it and harvest", name="far", sets=["maps"])
    harvest(Source.objects.get())
    assert titles() == ["Atlas"]


def test_the_dashboard_shows_runs_counts_a_chart_and_each_records_error(administrator, archive):
    archive.fill(3)
    archive.put("x:=bad", "")
    harvest(source := add(archive))
    text = text_of(dashboard := administrator.get(DASHBOARD))
    assert all(each in text for each in ("Done", "3 added", "3 records", "1 not taken", "Next:"))
    assert page_of(dashboard).xpath("//svg//rect[@y < 100]/@class") == ["created", "failed"]
    details = follow(administrator, dashboard, "Sample Archive")
    assert "x:=bad Not taken It has no title." in text_of(details)
    table = shelves.body(follow(administrator, details, "Download it as a table")).decode()
    assert table.splitlines()[1] == "error,x:=bad,It has no title."
    archive.script.append(Answer("", 403))
    harvest(source)
    assert "HTTP 403" in text_of(administrator.get(DASHBOARD))
    assert "1 failing" in text_of(administrator.get("/admin/"))


def test_the_dashboard_costs_the_same_queries_for_any_number_of_sources(
    administrator, archive, django_assert_max_num_queries
):
    for number in range(12):
        harvest(add(archive, f"s{number}"))
    with django_assert_max_num_queries(11):
        assert len(page_of(administrator.get(DASHBOARD)).xpath("//svg[@class='chart']")) == 12


def test_the_buttons_pause_start_over_and_remove(administrator, archive):
    archive.fill(1)
    harvest(source := add(archive))

    def press(button):
        text = text_of(submit(administrator, page_for(administrator, source), button))
        source.refresh_from_db()
        return text

    assert "Next harvestPaused" in press("Pause")
    assert ("Next harvestNow" in press("Harvest now"), bool(source.checkpoint)) == (True, True)
    assert ("Starting" in press("Start over"), source.checkpoint) == (True, None)
    assert "Being removed" in press("Remove it and its records")
    harvesting.clear_out(source)
    assert "No other archive is harvested yet" in text_of(administrator.get(DASHBOARD))


def test_settings_can_be_saved_while_the_source_is_down(administrator, archive):
    archive.put("a", sets=["x"])
    harvest(source := add(archive, set_titles={"x": "Maps"}))
    archive.close()
    form = follow(administrator, page_for(administrator, source), "Settings")
    assert "cannot be reached" in text_of(form)
    submit(administrator, form, "Save", hours=168, title="Renamed")
    saved = Source.objects.get()
    assert (saved.hours, saved.set_titles, saved.checkpoint) == (
        168,
        {"x": "Maps"},
        source.checkpoint,
    )
    assert saved.set.collection.title == "Renamed"


def test_only_an_administrator_says_where_requests_go(client, archive, new_archive):
    source, other = add(archive), new_archive()
    client.force_login(shelves.user("stranger", "librarian"))
    assert page_for(client, source).status_code == 404
    client.force_login(shelves.user("keeper", "librarian", of="far"))
    assert client.post(f"{DASHBOARD}add/", {"address": other.url}).status_code == 403
    form = follow(client, page_for(client, source), "Settings")
    for button in ("Preview", "Save"):
        submit(client, form, button, address=other.url, hours=1)
    source.refresh_from_db()
    assert (source.address, source.hours, other.requests) == (archive.url, 1, [])
