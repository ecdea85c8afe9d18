import pytest
from playwright.sync_api import expect

from tests.browser.steps import assert_accessible, choose_file, describe, press, search, sign_in
from tests.support.samples import pdf_with
from tests.support.shared import shared_file

PAGES = [
    "/",
    "/search?q=physics&type=book",
    "/search?q=zzz",
    "/documents/sample/depositing/",
    "/x",
    "/accounts/login/",
    "/accounts/signup/",
]


def test_a_patron_searches_narrows_and_reads_without_javascript(open_page):
    page = open_page(java_script_enabled=False)
    search(page, "astronomy")
    expect(page.get_by_role("heading", level=1)).to_contain_text("5 results")
    page.get_by_role("link", name="Italian 1").click()
    page.get_by_role("link", name="Dialogo sopra").click()
    expect(page.get_by_text("Giovanni Battista Landini")).to_be_visible()


@pytest.mark.parametrize("source", ["made here", "a real paper"])
def test_a_deposit_is_approved_and_found_by_a_word_on_its_last_page(open_page, served, source):
    if source == "made here":
        content, word = pdf_with("First page.", "Last page: albatross."), "albatross"
    else:
        content, word = shared_file("pdf/acl-P14-1059.pdf").read_bytes(), "Nishimoto"
    desk, patron = open_page(), open_page()
    sign_in(desk, served)
    desk.get_by_role("link", name="Deposit a document").click()
    describe(desk, f"Deposited from {source}", date="June 2014")
    choose_file(desk, "paper.pdf", content)
    press(desk, "Send for approval")
    expect(desk.get_by_text("This is not a date")).to_be_visible()
    desk.get_by_label("Date", exact=True).fill("2014-06")
    press(desk, "Send for approval")
    expect(desk.get_by_text("It stays private")).to_be_visible()
    desk.get_by_role("link", name="Incoming deposits").first.click()
    desk.get_by_role("link", name=f"Deposited from {source}").click()
    assert served.search(word) == []
    desk.get_by_role("button", name="Approve and publish").click()
    expect(desk.get_by_text("Approved:")).to_be_visible()
    served.wait_until_searchable()

    search(patron, word)
    expect(patron.locator("mark").first).to_have_text(word)
    patron.get_by_role("link", name=f"Deposited from {source}").click()
    link = patron.get_by_role("link", name="paper.pdf", exact=True).get_attribute("href")
    assert patron.request.get(link).body() == content


@pytest.mark.parametrize(("scheme", "width"), [("light", 1280), ("dark", 360)])
def test_the_site_is_accessible_and_fits_its_window(open_page, scheme, width):
    page = open_page(color_scheme=scheme, viewport={"width": width, "height": 800})
    for path in PAGES:
        page.goto(path)
        assert_accessible(page)
