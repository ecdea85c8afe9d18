import pytest
from playwright.sync_api import expect

from tests.browser.steps import assert_accessible, go, press, search, sign_in
from tests.support.federations import EXAMPLE

pytestmark = pytest.mark.drill


def test_an_administrator_loads_a_federation_and_a_reader_hears_what_is_down(open_page, served):
    desk, reader = open_page(), open_page()
    sign_in(desk, served)
    desk.goto("/admin/meta/federation/")
    desk.get_by_label("A TOML file").set_input_files(EXAMPLE)
    press(desk, "Load it")
    expect(desk.locator("#outcome")).not_to_contain_text("being built")
    for name in ("index-east", "index-mirror"):
        desk.locator(f"#at-{name}").get_by_role("button", name="Down").click()
        expect(desk.locator(f"#at-{name} .state")).to_contain_text("Down")
    assert_accessible(desk)

    search(reader, "book")
    go(reader, "South")
    expect(reader.get_by_role("link", name="South")).to_have_attribute("aria-current", "true")
    expect(reader.locator(".warning")).to_contain_text("missing: Sample library (English)")
    assert_accessible(reader)
