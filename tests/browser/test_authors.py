import hashlib
import random

import pytest
from playwright.sync_api import expect

from tests.browser.steps import (
    approve,
    assert_accessible,
    choose_file,
    describe,
    go,
    link_in_mail,
    press,
    sign_in,
)
from tests.support.libraries import eventually
from tests.support.samples import pdf_with

pytestmark = pytest.mark.drill

TITLE = "The Erosion of Soils"


def test_a_paper_goes_from_its_authors_registration_to_a_second_version_and_a_withdrawal(
    open_page, served
):
    author, desk, reader = open_page(), open_page(), open_page()
    author.goto("/accounts/signup/")
    for label, value in (
        ("Full name", "Ana Sample"),
        ("Email", "ana@example.org"),
        ("Login", "ana"),
        ("Password", "a sample password"),
    ):
        author.get_by_label(label).fill(value)
    press(author, "Sign Up")
    author.goto(link_in_mail(served, "Confirm"))
    press(author, "Confirm")

    go(author, "Deposit")
    go(author, "Deposit a document")
    choose_file(author, "paper.pdf", pdf_with(TITLE, "pelican"))
    expect(author.get_by_label("Title", exact=True)).to_have_value(TITLE)
    author.get_by_label("Family name").first.press_sequentially("Darw")
    expect(author.locator("datalist option")).to_have_attribute("value", "Darwin, Charles")
    author.get_by_label("Family name").first.fill("Darwin, Charles")
    expect(author.get_by_label("Given names").first).to_have_value("Charles")
    press(author, "Add an author")
    author.keyboard.type("Sample")
    author.get_by_role("button", name="Move this author up").last.click()
    author.get_by_role("button", name="Move this author up").nth(1).click()
    expect(author.get_by_text("Draft saved")).to_be_visible()
    assert_accessible(author)

    tab, author = author, author.context.new_page()
    tab.close()
    author.goto("/deposits/")
    go(author, TITLE)
    go(author, "Edit")
    expect(author.get_by_label("Family name").first).to_have_value("Sample")
    expect(author.locator("#attached")).to_contain_text("paper.pdf")
    describe(author, TITLE)
    press(author, "Send for approval")
    expect(author.get_by_text("Waiting", exact=True)).to_be_visible()
    assert_accessible(author)

    sign_in(desk, served)
    go(desk, TITLE)
    desk.get_by_label("Message to the author").fill("Please choose a licence.")
    press(desk, "Return for changes")
    author.goto(link_in_mail(served, "Please choose a licence."))
    go(author, "Edit")
    author.get_by_label("Licence").select_option("CC BY 4.0")
    press(author, "Send for approval")
    expect(author.get_by_text("It stays private")).to_be_visible()
    approve(desk, TITLE)

    address = link_in_mail(served, f"Approved: {TITLE}")
    author.goto(address)
    go(author, "New version")
    choose_file(author, "paper.pdf", pdf_with(TITLE, "flamingo"))
    author.get_by_label("What is new").fill("Another bird")
    press(author, "Send for approval")
    expect(author.get_by_text("What changes")).to_be_visible()
    approve(desk, TITLE)
    served.wait_until_searchable()
    assert (len(served.search("flamingo")), served.search("pelican")) == (1, [])
    eventually(
        lambda: reader.goto(address) and reader.get_by_alt_text("The first page").count(),
        "a thumbnail",
    )
    assert b"pelican" in reader.request.get(f"{address}paper.pdf?version=1").body()

    author.goto(address)
    go(author, "Withdraw")
    author.get_by_label("What to withdraw").select_option("The whole document")
    author.get_by_label("Reason").fill("The birds were misidentified.")
    press(author, "Send for approval")
    expect(author.get_by_text("What is asked")).to_be_visible()
    approve(desk, TITLE)
    assert reader.goto(address).status == 410
    expect(reader.get_by_text("The birds were misidentified.")).to_be_visible()
    assert (
        'status="deleted"'
        in served.get("/oai", verb="ListIdentifiers", metadataPrefix="oai_dc").text
    )


def test_a_proceedings_volume_is_built_from_chapters_and_references(open_page, served):
    desk, reader = open_page(), open_page(viewport={"width": 360, "height": 800})
    sign_in(desk, served)
    desk.goto("/deposits/new")
    describe(desk, "Proceedings of the Sample Workshop")
    choose_file(desk, "volume.pdf", pdf_with("Preface", "On avocets", "More avocets", "On curlews"))
    press(desk, "Arrange files and parts")

    def add_inside(content, **fields):
        go(desk, "Add inside")
        desk.get_by_label("Add to it").select_option(content)
        for label, value in fields.items():
            desk.get_by_label(label.replace("_", " "), exact=True).first.fill(value)
        assert_accessible(desk)
        press(desk, "Save")

    add_inside("pages", Title="Curlews", Pages="4")
    add_inside("pages", Title="Avocets", Pages="2-3", Family_name="Wader")
    add_inside("reference", Its_handle_or_address="sample/searching")
    desk.get_by_role("group", name="Avocets").get_by_role("button", name="Move up").click()
    expect(desk.locator(".outline strong")).to_have_text(
        ["volume.pdf", "Avocets", "Curlews", "Finding things in this library"]
    )
    assert_accessible(desk)
    go(desk, "Back to the deposit")
    desk.get_by_role("button", name="Send for approval").dblclick(delay=30)
    expect(desk.get_by_text("It stays private")).to_be_visible()
    approve(desk, "Proceedings of the Sample Workshop")
    served.wait_until_searchable()

    reader.goto(f"/documents/{served.search('wader')[0]}/")
    assert_accessible(reader)
    chapter = reader.get_by_role("link", name="Avocets").get_attribute("href")
    assert chapter.endswith("volume-2-3.pdf")
    assert reader.request.get(chapter).ok
    go(reader, "Finding things in this library")
    expect(reader.get_by_role("link", name="searching-2.pdf", exact=True)).to_be_visible()


def test_an_upload_shows_progress_and_resumes_after_a_dropped_connection(open_page, served):
    page, offsets = open_page(), []
    content = random.Random(1).randbytes(17 * 1024 * 1024)

    def drop_the_second_piece(route):
        offsets.append(int(route.request.headers["upload-offset"]) >> 20)
        if len(offsets) == 2:
            expect(page.locator("progress")).to_have_attribute("max", str(len(content)))
            route.abort("connectionreset")
        else:
            route.continue_()

    sign_in(page, served)
    page.route("**/uploads/*", drop_the_second_piece)
    page.goto("/deposits/new")
    choose_file(page, "data.bin", content)
    assert offsets == [0, 8, 8, 16]
    stored = page.request.get(page.url.replace("/edit", "/files/0")).body()
    assert hashlib.sha256(stored).digest() == hashlib.sha256(content).digest()


@pytest.mark.parametrize("early", ["file", "title"])
def test_what_is_entered_before_the_script_arrives_is_kept(open_page, served, early):
    page, held = open_page(), []
    sign_in(page, served)
    page.route("**/deposit*.js", lambda route: held.append(route))
    page.goto("/deposits/new", wait_until="commit")
    if early == "file":
        file = {"name": "early.txt", "mimeType": "text/plain", "buffer": b"early"}
        page.get_by_label("Files", exact=True).set_input_files(file)
    else:
        page.get_by_label("Title", exact=True).fill("Typed early")
    while not held:
        page.wait_for_timeout(20)
    held[0].continue_()
    expect(page.locator("#saving")).to_have_text("Draft saved")
    if early == "file":
        expect(page.locator("#attached")).to_contain_text("early.txt")
    else:
        assert "Typed early" in page.request.get(page.url).text()
