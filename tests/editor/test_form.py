import pytest
from lxml import etree

from apps.editor.models import Description, Schema
from apps.libmgt.models import Request
from apps.metadata.record import Added, Name
from apps.registry.actors import SYSTEM
from apps.repository import actions
from tests.editor.forms import (
    SPECIMEN,
    add,
    downloaded,
    errors,
    field,
    fill,
    load,
    official,
    upload,
)
from tests.support.pages import page_of, submit, text_of
from tests.support.shared import shared_file
from tests.support.shelves import publish, record

FILLED = {"Common name": "Heron <b>& co", "State": "alive"}


@pytest.fixture
def blank(admin):
    return upload(admin, {"specimen.xsd": SPECIMEN})


def flat(root):
    return [(e.tag, dict(e.attrib), (e.text or "").strip()) for e in root.iter(etree.Element)]


def test_the_form_has_the_schemas_captions_help_and_values(blank):
    assert "Common name (required) As the finder called it. Weight" in text_of(blank)
    assert field(blank, "State").value_options == ["", "dried", "alive"]


def test_what_is_typed_becomes_valid_xml_in_the_schemas_order(admin, blank):
    page = add(admin, fill(admin, blank, FILLED), "Sighting")
    page = fill(admin, page, {"Day": "2024-03-05", "Weight": "3"})
    assert "It is valid." in text_of(page)
    assert flat(downloaded(admin, page)) == [
        ("specimen", {"state": "alive"}, ""),
        ("commonName", {}, "Heron <b>& co"),
        ("wt", {}, "3"),
        ("sighting", {}, ""),
        ("day", {}, "2024-03-05"),
    ]


def test_each_fault_stands_at_its_field_and_what_was_typed_stays(admin, blank):
    page = fill(admin, blank, {"Weight": "heavy"})
    assert errors(page).keys() == {"Common name", "State", "Weight"}
    assert errors(page)["Common name"] == errors(page)["State"] == "This is required."
    assert field(page, "Weight").value == "heavy"


def test_one_choice_takes_the_other_off_the_form(admin, blank):
    page = fill(admin, add(admin, blank, "Shelf"), {"Shelf": "B4"})
    assert "Lent to" not in text_of(page)
    assert "Lent to" in text_of(submit(admin, page, "Remove: Shelf"))


def test_an_element_repeats_as_often_as_it_may_and_can_be_moved(admin, blank):
    page = fill(admin, add(admin, blank, "Sighting"), {"Day": "2001-01-01"})
    page = submit(admin, page, "Add another: Sighting")
    assert not page_of(page).xpath("//*[@aria-label='Add another: Sighting']")
    page = submit(admin, page, "Move up: Sighting", **{field(page, "Day", 1).name: "2002-02-02"})
    assert downloaded(admin, page).xpath("//day/text()") == ["2002-02-02", "2001-01-01"]


def test_what_the_form_does_not_show_is_kept(admin, blank):
    text = b"""<!-- ours --><specimen state="dried"><commonName>Heron</commonName><?stamp 1?>
      <x:label xmlns:x="urn:x" ink="red">Old <x:b>and</x:b> torn</x:label></specimen>"""
    page = fill(admin, load(admin, blank, text), {"Common name": "Egret"})
    assert "Kept as it is: <label>" in text_of(page)
    saved = etree.tostring(downloaded(admin, page).getroottree())
    assert saved == text.replace(b"Heron", b"Egret")


@pytest.mark.parametrize(
    ("text", "said"), [(b"<specimen>", "not well-formed"), (b"<a/>", "this form is for specimen")]
)
def test_a_wrong_file_is_refused_and_the_form_keeps_its_values(admin, blank, text, said):
    page = load(admin, fill(admin, blank, FILLED), text)
    assert said in text_of(page)
    assert field(page, "Common name").value == FILLED["Common name"]


def test_datacites_full_example_comes_out_as_it_went_in(admin):
    text = shared_file("schemas/examples/datacite-full.xml").read_bytes()
    page = load(admin, upload(admin, official("datacite")), text)
    assert "It is valid." in text_of(page)
    assert flat(downloaded(admin, page)) == flat(etree.fromstring(text))


def test_an_empty_datacite_form_marks_all_that_is_required(admin):
    page = submit(admin, upload(admin, official("datacite")), "Check")
    assert {"Identifier", "Creator name", "Title", "Publisher"} <= errors(page).keys()


def test_a_record_made_in_mods_begins_a_deposit(admin, librarian):
    page = add(admin, upload(admin, official("mods")), "Title info")
    fill(admin, page, {"Title": "Soils"}, "Begin a deposit with it")
    assert Request.objects.get().draft.record.title == "Soils"


class TestADocument:
    AUTHOR = Name("Sample", "Ana", orcid="0000-0002-1825-0097")

    @pytest.fixture
    def document(self, db):
        return publish(record("Soils", creators=(self.AUTHOR,), publisher="Rivers Board"), name="a")

    def opened(self, admin, desk, document, name):
        upload(admin, official(name), name)
        return desk.get(f"/admin/editor/schema/{Schema.objects.get().pk}/edit/{document.pk}/")

    @pytest.mark.parametrize("name", ["oai_dc", "mods", "datacite"])
    def test_only_what_was_edited_changes_its_record(self, admin, desk, document, name):
        page = self.opened(admin, desk, document, name)
        values = {"Title": "Rocks"}
        if name == "datacite":
            values |= {"Identifier": "10.1000/x"}
        assert "Saved." in text_of(fill(desk, page, values, "Save"))
        document.refresh_from_db()
        held = document.current.record
        assert (held.title, held.creators) == ("Rocks", (self.AUTHOR,))
        link = page_of(desk.get("/documents/sample/a/")).xpath("//a[.=$name]/@href", name=name)[0]
        assert b"Rocks" in desk.get(f"/documents/sample/a/{link}").content

    def test_added_fields_do_not_turn_into_abstracts(self, admin, desk):
        added = (Added("degree", "PhD", "Degree"),)
        document = publish(record("Soils", "Old words", added=added))
        fill(desk, self.opened(admin, desk, document, "oai_dc"), {"Description": "New"}, "Save")
        document.refresh_from_db()
        assert document.current.record == record("Soils", "New", added=added)

    def test_an_invalid_record_is_not_saved(self, admin, desk, document):
        page = fill(desk, self.opened(admin, desk, document, "datacite"), {"Publisher": ""}, "Save")
        assert errors(page) == dict.fromkeys(("Identifier", "Publisher"), "This is required.")
        assert not Description.objects.exists()

    def test_a_stale_page_is_refused_once_and_keeps_its_values(self, admin, desk, document):
        page = self.opened(admin, desk, document, "oai_dc")
        actions.correct(SYSTEM, document, record("Soils", publisher="Parks Board"))
        page = fill(desk, page, {"Title": "Rocks"}, "Save")
        assert "Someone else changed" in text_of(page)
        assert field(page, "Title").value == "Rocks"
        submit(desk, page, "Save")
        document.refresh_from_db()
        held = document.current.record
        assert (held.title, held.publisher) == ("Rocks", "Parks Board")

    def test_another_authoritys_librarian_cannot_open_it(self, admin, desk):
        foreign = publish(under="other")
        assert self.opened(admin, desk, foreign, "oai_dc").status_code == 404
