"""Librarians shape the deposit form for a type of document."""

import csv
import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.libmgt import actions
from apps.libmgt.models import Request
from apps.metadata.formats.spreadsheets.edits import edited
from apps.metadata.record import Added
from apps.registry.actors import SYSTEM
from tests.support.pages import names, page_of, submit, text_of
from tests.support.shelves import body, publish, record, work

SHAPE, NEW, SEND = "/admin/repository/shape/?type=thesis", "/deposits/new", "Send for approval"
THESIS = {"title": "Soils", **names(("Sample", "Ana")), "issued": "2020", "type": "thesis"}


@pytest.fixture(autouse=True)
def _shaped(desk):
    page = submit(desk, desk.get(SHAPE), "Save", new__label="Degree", new__kind="line")
    page = submit(desk, page, "Save", new__label="Defended on", new__kind="date")
    changes = {
        "added_degree__use": "required",
        "added_degree__values": "MSc\nPhD & <more>",
        "added_degree__place": "1.5",
        "container__use": "hidden",
        "series__use": "optional",
    }
    assert "Saved." in text_of(submit(desk, page, "Save", **changes))


def shown(response):
    fields = page_of(response).xpath("//main//*[@name][@id][not(@type='hidden')]")
    return [each.name for each in fields]


def thesis_form(site, **changes):
    file = SimpleUploadedFile("notes.txt", b"A kingfisher.")
    return submit(site, site.get(NEW), "reshape", files=file, **THESIS | changes)


def test_only_that_type_has_the_fields_in_the_order_given(site):
    fields, usual = shown(thesis_form(site)), shown(site.get(NEW))
    assert fields[fields.index("title") + 1] == "added_degree"
    assert set(fields) - set(usual) >= {"added_degree", "added_defendedon", "series"}
    assert "container" in set(usual) - set(fields)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({}, "required"),
        ({"added_degree": "BA"}, "“BA” is not one of the choices"),
        ({"added_degree": "MSc", "added_defendedon": "2020-02-30"}, "This is not a date"),
    ],
)
def test_what_the_shape_forbids_is_not_sent(site, changes, said):
    page = submit(site, thesis_form(site), SEND, **changes)
    assert said in page_of(page).find_class("errorlist")[0].text_content()
    assert "Waiting" not in text_of(page)


def test_a_change_of_type_loses_nothing_that_was_typed(site):
    page = submit(site, thesis_form(site, container="Soil News"), "reshape", added_degree="MSc")
    page = submit(site, submit(site, page, "reshape", type="report"), "reshape", type="thesis")
    submit(site, page, SEND)
    held = Request.objects.get().draft.record
    assert (held.container, held.added) == ("Soil News", (Added("degree", "MSc", "Degree"),))


def test_an_added_field_is_shown_searched_and_exported(site, client):
    submit(site, thesis_form(site), SEND, added_degree="PhD & <more>")
    actions.approve(SYSTEM, request := Request.objects.get())
    publish("On the PhD")
    work()
    address = Request.objects.get(pk=request.pk).document.get_absolute_url()
    assert "Degree PhD & <more>" in text_of(client.get(address))
    counts = [client.get("/api/v1/search", {"q": q}).json()["count"] for q in ("phd", "degree:phd")]
    assert counts == [2, 1]
    table = body(client.get(address, {"export": "csv"})).decode("utf-8-sig")
    assert next(csv.DictReader(io.StringIO(table)))["field:degree"] == "PhD & <more>"
    assert b"Degree: PhD &amp; &lt;more&gt;" in body(client.get(address, {"export": "mods"}))


def test_a_batch_edit_changes_an_added_field():
    before = record(added=(Added("degree", "MSc", "Degree"),))
    assert edited(before, {"field:degree": "PhD"}).added == (Added("degree", "PhD", "Degree"),)


def test_a_field_takes_no_name_or_key_that_is_in_use(desk):
    assert "already a field" in text_of(submit(desk, desk.get(SHAPE), "Save", new__label="title"))
    for label, key in (("Year", "ownyear:"), ("Степень", "stepen:")):
        assert key in text_of(submit(desk, desk.get(SHAPE), "Save", new__label=label))


def test_a_listed_value_must_be_of_its_fields_kind(desk):
    page = submit(desk, desk.get(SHAPE), "Save", added_defendedon__values="soon")
    assert "Defended on, “soon”: This is not a date" in text_of(page)


def test_the_usual_form_can_be_had_back(desk, site):
    submit(desk, desk.get(SHAPE), "Go back to the usual form")
    assert "added_degree" not in shown(thesis_form(site))


def test_an_author_cannot_shape_it(site):
    assert site.post(SHAPE, {"drop": ""}).status_code == 302
    assert "added_degree" in shown(thesis_form(site))
