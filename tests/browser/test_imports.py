import pytest
from playwright.sync_api import expect

from tests.browser.steps import assert_accessible, go, press, search, sign_in

pytestmark = pytest.mark.drill


def test_a_librarian_imports_a_folder_and_a_reader_exports_what_came(open_page, served, tmp_path):
    (tmp_path / "old/files").mkdir(parents=True)
    (tmp_path / "old/list.csv").write_text("Nom,Author,File\nQuokka lore,Ana Sample,files/a.txt\n")
    (tmp_path / "old/files/a.txt").write_text("Words.")
    desk = open_page()
    sign_in(desk, served)
    go(desk, "Import records")
    desk.get_by_label("Or a folder").set_input_files(tmp_path / "old")
    press(desk, "Upload and preview")
    desk.get_by_label("Nom").select_option(label="Title")
    expect(desk.locator("#outlook")).to_contain_text("Attached")
    press(desk, "Import")
    expect(desk.get_by_text("Done", exact=True)).to_be_visible()
    served.wait_until_searchable()

    reader = open_page()
    search(reader, "quokka")
    expect(reader.locator(".entries")).to_contain_text("Quokka lore")
    assert_accessible(reader)
    reader.get_by_label("Export all these as").select_option(label="RIS")
    with reader.expect_download() as download:
        press(reader, "Download")
    assert "TI  - Quokka lore" in download.value.path().read_text()

    desk.get_by_text("Undo it", exact=True).click()
    press(desk, "Undo it all")
    expect(desk.get_by_text("Undone", exact=True)).to_be_visible()
