import re

import pytest
from playwright.sync_api import expect

from tests.browser.steps import assert_accessible, go, press, sign_in

pytestmark = pytest.mark.drill

PAGES = (
    *("/browse/author", "/browse/title?from=m", "/browse/year", "/authors/Darwin, Charles"),
    *("/collections/", "/collections/classics/", "/search/advanced", "/search?q=speceis origin"),
)


@pytest.mark.parametrize(("width", "scheme"), [(1280, "light"), (360, "dark")])
def test_the_lists_are_accessible_and_fit_the_screen(open_page, width, scheme):
    page = open_page(viewport={"width": width, "height": 800}, color_scheme=scheme)
    for path in PAGES:
        assert page.goto(path).ok
        assert_accessible(page)


def test_a_reader_is_helped_to_type_asks_for_more_like_a_result_and_reads_in_place(open_page):
    page, fetched = open_page(), []
    page.on("request", lambda request: fetched.append(request.url))
    page.goto("/")
    page.locator("[name=q]").press_sequentially("darw")
    expect(page.locator("datalist option")).to_have_attribute("value", "darwin")
    page.goto("/search?q=checklist")
    page.get_by_label("Find more like this").first.check()
    press(page, "More like these")
    go(page, "Finding things in this library")
    page.wait_for_load_state()
    assert not [url for url in fetched if re.search(r"\.pdf(#|$)", url)]
    with page.expect_request(re.compile(r"\.pdf(#|$)")):
        page.get_by_text("Read it on this page").click()


def test_a_librarian_sees_a_collection_grow_while_defining_it(open_page, served):
    page = open_page()
    sign_in(page, served)
    page.goto("/admin/collection/collection/add/")
    page.get_by_label("Title:").fill("By Darwin")
    page.get_by_label("Condition").fill("author:darwin")
    expect(page.locator("#live-count strong")).to_have_text("1 document")
    page.get_by_label("Condition").fill("author:darwin OR set:guides")
    expect(page.locator("#live-count strong")).to_have_text("7 documents")
    press(page, "Save")
    served.wait_until_searchable()
    harvest = served.get(
        "/oai", verb="ListIdentifiers", metadataPrefix="oai_dc", set="collection~by-darwin"
    )
    assert harvest.text.count("<header>") == 7
