import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.support.samples import pdf_with
from tests.support.shared import shared_file

PAGES = ["/", "/search?q=physics&type=book", "/search?q=zzz", "/documents/sample/depositing/", "/x"]


def sign_in(page, library):
    page.goto("/admin/")
    page.get_by_label("Username").fill("librarian")
    page.get_by_label("Password").fill(library.password)
    page.get_by_role("button", name="Log in").click()


def search(page, words):
    page.goto("/")
    page.get_by_role("searchbox").fill(words)
    page.keyboard.press("Enter")


def test_a_patron_searches_narrows_and_reads_without_javascript(open_page):
    page = open_page(java_script_enabled=False)
    search(page, "astronomy")
    expect(page.get_by_role("heading", level=1)).to_contain_text("4 results")
    page.get_by_role("link", name="Italian").click()
    page.get_by_role("link", name="Dialogo sopra").click()
    expect(page.get_by_text("Giovanni Battista Landini")).to_be_visible()


@pytest.mark.parametrize("source", ["made here", "a real paper"])
def test_a_deposit_is_approved_and_found_by_a_word_on_its_last_page(open_page, served, source):
    if source == "made here":
        content, word = pdf_with("First page.", "Last page: albatross."), "albatross"
    else:
        content, word = shared_file("pdf/acl-P14-1059.pdf").read_bytes(), "Zanzotto"
    desk, patron = open_page(), open_page()
    sign_in(desk, served)
    desk.get_by_role("link", name="Deposit a document").click()
    file = {"name": "paper.pdf", "mimeType": "application/pdf", "buffer": content}
    desk.get_by_label("Files (optional)").set_input_files(file)
    desk.get_by_label("Title").fill(f"Deposited from {source}")
    desk.get_by_label("Authors").fill("Sample, Ana")
    desk.get_by_label("Date", exact=True).fill("June 2014")
    desk.get_by_label("Type").select_option(label="Conference paper")
    desk.get_by_role("button", name="Deposit", exact=True).click()
    expect(desk.get_by_text("This is not a date")).to_be_visible()
    desk.get_by_label("Date", exact=True).fill("2014-06")
    desk.get_by_role("button", name="Deposit", exact=True).click()
    desk.get_by_role("link", name="Incoming deposits").first.click()
    desk.get_by_role("link", name=f"Deposited from {source}").click()
    assert served.search(word) == []
    desk.get_by_role("button", name="Approve and publish").click()
    expect(desk.get_by_text("Published:")).to_be_visible()
    served.wait_until_searchable()

    search(patron, word)
    expect(patron.locator("mark").first).to_have_text(word)
    patron.get_by_role("link", name=f"Deposited from {source}").click()
    link = patron.get_by_role("link", name="paper.pdf").get_attribute("href")
    assert patron.request.get(link).body() == content


@pytest.mark.parametrize(("scheme", "width"), [("light", 1280), ("dark", 360)])
def test_the_site_is_accessible_and_fits_its_window(open_page, scheme, width):
    page = open_page(color_scheme=scheme, viewport={"width": width, "height": 800})
    for path in PAGES:
        page.goto(path)
        results = Axe().run(page)
        assert results.violations_count == 0, f"{path}: {results.generate_report()}"
        assert page.evaluate("document.documentElement.scrollWidth") <= width, path
