import io

import pytest
from django.core.management import CommandError, call_command

from apps.metadata import xml
from apps.metadata.formats.exports import EXPORTS
from apps.metadata.record import Extra, Name
from apps.repository.access import CLOSED
from apps.transfer import exporting
from tests.metadata.files import entries, records
from tests.support.pages import page_of
from tests.support.shelves import body, collection, publish, publish_many, record, work
from tests.transfer.results import counts

pytestmark = pytest.mark.django_db
NAMES = [each.name for each in EXPORTS]


def export(*options):
    out, err = io.StringIO(), io.StringIO()
    call_command("export", *options, stdout=out, stderr=err)
    return out.getvalue(), err.getvalue()


def titles(content):
    return [each.title for each in records(content)]


@pytest.fixture
def shelves():
    publish(record("Soil", extras=(Extra("column:Price", "secret"),)), name="soil", sets=["earth"])
    publish(record("Rain and soil", creators=(Name("Other", "Ben"),)), name="rain")
    publish("Hidden soil", name="hidden", access=CLOSED)
    work()


@pytest.mark.parametrize("name", NAMES)
def test_the_command_writes_every_record_and_importing_them_adds_nothing(
    shelves, importing, name, monkeypatch
):
    monkeypatch.setattr(exporting, "BATCH", 2)
    out, err = export("--format", name)
    assert titles(out) == ["Soil", "Rain and soil", "Hidden soil"]
    assert "Not public here, which the file does not say: 1" in err
    if name not in ("dc", "datacite"):  # which have no place for an id
        assert counts(importing({"again": out}, "--authority", "sample", only="again")) == {
            "unchanged": 3
        }


def test_the_command_selects(shelves):
    collection("Wet", "title:rain")
    for options, wanted in {
        ("--public",): ["Soil", "Rain and soil"],
        ("--set", "earth"): ["Soil"],
        ("--collection", "wet"): ["Rain and soil"],
        ("--query", "author:other", "--authority", "sample"): ["Rain and soil"],
    }.items():
        assert titles(export("--format", "ris", *options)[0]) == wanted
    with pytest.raises(CommandError, match="There are: bibtex, ris"):
        export("--format", "docx")


def test_a_record_that_a_format_cannot_have_is_named_and_the_file_stays_whole():
    publish(record("Undated", issued=None), name="a")
    out, err = export("--format", "datacite")
    assert len(xml.parse(out.encode()).findall("*")) == 0
    assert "sample/a: it has no year" in err


@pytest.mark.parametrize("name", NAMES)
def test_a_visitor_exports_any_list_in_its_order_without_what_is_closed(shelves, client, name):
    for path, query, wanted in (
        ("/search", {"q": "soil", "sort": "title"}, ["Rain and soil", "Soil"]),
        ("/collections/earth/", {}, ["Soil"]),
        ("/authors/Other, Ben", {}, ["Rain and soil"]),
    ):
        response = client.get(path, query | {"export": name})
        assert response.streaming
        assert response["Content-Disposition"].startswith("attachment")
        content = body(response)
        assert (titles(content), b"secret" in content) == (wanted, False)


def test_a_result_page_offers_the_export_of_what_it_shows(shelves, client):
    form = page_of(client.get("/search?q=soil&year=2020")).xpath("//form[@class='export']")[0]
    assert dict(form.form_values()) == {"q": "soil", "year": "2020", "export": "bibtex"}
    assert client.get("/search?export=docx").status_code == 400


def test_the_landing_page_exports_its_record(shelves, client):
    links = page_of(client.get("/documents/sample/soil/")).xpath("//dd[@class='formats']/a/@href")
    assert len(links) == len(NAMES)
    for link in links:
        content = client.get(f"/documents/sample/soil/{link}").content
        assert (titles(content), b"secret" in content) == (["Soil"], False)
    assert client.get("/documents/sample/hidden/?export=ris").status_code == 404


def test_a_librarian_also_gets_the_fields_that_were_only_kept(shelves, desk):
    assert records(body(desk.get("/search?q=title:soil&set=earth&export=csl-json")))[0].extras


def test_keys_stay_distinct_across_authorities():
    publish("One", name="a")
    publish("Two", name="A", under="other")
    assert [each.source_id for each in entries(export("--format", "bibtex")[0])] == ["a", "other/A"]


def test_an_export_asks_for_a_batch_at_a_time_at_a_constant_cost(
    client, monkeypatch, django_assert_max_num_queries
):
    monkeypatch.setattr(exporting, "BATCH", 40)
    publish_many(100)
    work()
    chunks = iter(client.get("/search?export=mods").streaming_content)
    with django_assert_max_num_queries(4):
        first = b"".join(next(chunks) for _ in range(3))
    assert first.count(b"<mods ") == 40
