from contextlib import closing

import pytest
from playwright.sync_api import expect

from tests.browser.steps import assert_accessible, go, press, search, sign_in
from tests.harvest.archive import Archive

pytestmark = pytest.mark.drill


def test_a_librarian_adds_a_source_and_a_reader_finds_its_records(open_page, served):
    desk = open_page()
    sign_in(desk, served)
    with closing(Archive()) as archive:
        archive.sets = {f"s{number}": f"Shelf {number}" for number in range(20)}
        archive.put("1", "Quokka lore", sets=["s17"], identifier="https://archive.example/1")
        archive.put("2", "Quokka maps", sets=["s3"])
        go(desk, "Harvest another archive")
        desk.get_by_label("Base URL").fill(archive.url)
        press(desk, "See what it offers")
        desk.get_by_label("Find a set").fill("shelf 17")
        expect(desk.get_by_label("Shelf 3")).to_be_hidden()
        desk.get_by_label("Shelf 17").check()
        press(desk, "Add it and harvest")
        expect(desk.get_by_role("status")).to_contain_text("Done")
    served.wait_until_searchable()

    reader = open_page()
    search(reader, "quokka")
    expect(reader.locator(".entries li")).to_have_count(1)
    go(reader, "Quokka lore")
    expect(reader.get_by_role("link", name="Go to the original")).to_be_visible()
    assert_accessible(reader)
