"""One page of every kind that links lead to, at a phone's width."""

import re
from urllib.parse import urlsplit

import pytest
from django.urls import resolve
from playwright.sync_api import expect

from tests.browser.steps import assert_accessible, sign_in

pytestmark = pytest.mark.drill

PHONE = {"viewport": {"width": 360, "height": 740}}
NO_PAGE = re.compile(
    r"/(oai|OLP|ODL|api|feed|static|play|logo)|.*(logout|/files/|export=|lang=|\.\w+$)"
)


def walk(page, starts, is_wanted):
    """Yields the route of each page, once the browser is at it."""
    addresses, seen = list(starts), set()
    for place, address in enumerate(addresses):  # which grow meanwhile
        route = resolve(urlsplit(address).path).route
        if (route in seen and place >= len(starts)) or route.endswith("filename>"):
            continue
        seen.add(route)
        assert page.goto(address).status == 200, address
        yield route
        links = page.eval_on_selector_all(
            "a[href]",
            "all => all.filter(a => a.host == location.host).map(a => a.pathname + a.search)",
        )
        addresses += [each for each in links if is_wanted(each) and not NO_PAGE.match(each)]


def test_no_link_is_dead_and_every_page_of_the_site_is_accessible(served, open_page):
    page, routes = open_page(**PHONE, color_scheme="dark"), set()
    for route in walk(page, ["/accounts/login/"], lambda address: "/accounts/" in address):
        assert_accessible(page)
        routes.add(route)
    sign_in(page, served)
    starts = ["/", "/documents/sample/galileo/", "/documents/sample/handbook/", "/search?q=moon"]
    for route in walk(page, starts, lambda address: not address.startswith("/admin/")):
        assert_accessible(page)
        routes.add(route)
    assert {"accounts/signup/", "annotations/<slug:name>/", "account/tokens"} <= routes


def test_a_patron_searches_narrows_and_cites_by_keyboard_alone(open_page):
    page = open_page(permissions=["clipboard-read", "clipboard-write"])

    def tab_to(target):
        for _ in range(80):
            if target.evaluate("it => it == document.activeElement"):
                return
            page.keyboard.press("Tab")
        pytest.fail(f"Tab never reaches {target}.")

    def follow(target):
        tab_to(target)
        assert target.evaluate("it => getComputedStyle(it).outlineStyle") != "none"
        page.keyboard.press("Enter")

    page.goto("/")
    tab_to(page.locator("[name=q]"))
    page.keyboard.type("astronomy\n")
    follow(page.get_by_role("link", name=re.compile("^Latin")))
    page.wait_for_url("**language=la*")
    follow(page.get_by_role("link", name="Sidereus nuncius"))
    follow(cite := page.get_by_role("link", name="Cite", exact=True))
    follow(page.get_by_role("dialog").get_by_role("button", name="Copy").first)
    assert "Galilei, G. (1610)" in page.evaluate("navigator.clipboard.readText()")
    page.keyboard.press("Escape")
    expect(cite).to_be_focused()
