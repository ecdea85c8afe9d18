import pytest
from playwright.sync_api import expect

from tests.browser.steps import assert_accessible, choose_file, describe, go, press, search, sign_in
from tests.editor.forms import SPECIMEN
from tests.support.libraries import eventually
from tests.support.shared import shared_file

pytestmark = pytest.mark.drill

TITLE = "A Flower Opens"


def at(page):
    eventually(lambda: page.locator("video").evaluate("it => it.readyState >= 2"), "a frame")
    return page.locator("video").evaluate("video => video.currentTime")


def test_a_video_is_found_by_a_captions_word_and_opens_at_that_moment(open_page, served):
    files = [shared_file(f"video/{name}") for name in ("mdn-video.mp4", "mdn-subtitles_en.vtt")]
    desk, reader = open_page(), open_page()
    sign_in(desk, served)
    go(desk, "Deposit a document")
    for each in files:
        choose_file(desk, each.name, each.read_bytes())
    describe(desk, TITLE)
    press(desk, "Send for approval")
    desk.get_by_role("button", name="Approve and").click()

    def hit():
        search(reader, "subtitle")
        reader.wait_for_url("**/search?*")
        return reader.get_by_text("At 0:02").count()

    eventually(hit, "the caption")
    go(reader, TITLE)
    eventually(lambda: reader.reload() and reader.locator("video").count(), "the player")
    assert at(reader) == pytest.approx(2.01, abs=0.05)
    showing = "() => document.querySelector('video').textTracks[0].cues?.[0]?.text"
    assert eventually(lambda: reader.evaluate(showing)) == "This is the first subtitle."
    assert_accessible(reader)

    desk.goto(reader.url)
    go(desk, "Mark segments")
    before = desk.locator("form .segment").count()
    at(desk)
    desk.locator("video").evaluate("video => { video.currentTime = 4.5 }")
    press(desk, "Begin a segment at this moment")
    expect(desk.locator("form .segment")).to_have_count(before + 1)
    desk.keyboard.type("Petals")
    assert_accessible(desk)
    press(desk, "Save")

    reader.reload()
    at(reader)
    reader.get_by_role("link", name="Petals").click()
    assert 4.4 < at(reader) < 6.5


def test_a_form_is_made_from_a_schema_and_the_deposit_form_follows_its_type(open_page, served):
    desk = open_page()
    sign_in(desk, served)
    desk.goto("/admin/editor/schema/add/")
    file = {"name": "a.xsd", "mimeType": "text/xml", "buffer": SPECIMEN}
    desk.get_by_label("Files").set_input_files(file)
    desk.get_by_label("Name").fill("Specimens")
    press(desk, "Save")
    desk.get_by_role("textbox", name="Weight").fill("heavy")
    desk.keyboard.press("Enter")
    expect(desk.locator("[aria-invalid]")).to_have_count(3)
    assert_accessible(desk)

    desk.goto("/admin/repository/shape/?type=thesis")
    desk.get_by_label("Name").fill("Degree")
    assert_accessible(desk)
    press(desk, "Save")
    desk.goto("/deposits/new")
    desk.get_by_label("Title", exact=True).fill("Soils")
    desk.get_by_label("Type", exact=True).select_option("thesis")
    expect(desk.get_by_label("Degree")).to_be_visible()
    expect(desk.get_by_label("Title", exact=True)).to_have_value("Soils")
