"""What people do on the pages."""

import email
import email.policy
import re

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.support.libraries import eventually


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()
    page.wait_for_load_state()


def go(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()
    page.wait_for_load_state()


def sign_in(page, library):
    page.goto("/admin/")
    page.get_by_label("Login").fill("librarian")
    page.get_by_label("Password").fill(library.password)
    press(page, "Log in")


def search(page, words):
    page.goto("/")
    page.locator("[name=q]").fill(words)
    page.keyboard.press("Enter")


def describe(page, title, date="2014"):
    page.get_by_label("Title", exact=True).fill(title)
    page.get_by_label("Family name").first.fill("Sample")
    page.get_by_label("Date", exact=True).fill(date)
    page.get_by_label("Type", exact=True).select_option(label="Conference paper")


def choose_file(page, name, content):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    page.get_by_label("Files", exact=True).set_input_files(file)
    expect(page.locator("#transfers li")).to_have_count(0)
    expect(page.locator("#attached")).to_contain_text(name)


def approve(desk, title):
    desk.goto("/admin/libmgt/request/")
    go(desk, title)
    desk.get_by_role("button", name="Approve and").click()
    expect(desk.get_by_text("Approved:")).to_be_visible()


def link_in_mail(library, words):
    """The first address in the mail that holds these words, once the worker has delivered it."""

    def find():
        for file in library.folder.glob("mail/*.eml"):
            message = email.message_from_bytes(file.read_bytes(), policy=email.policy.default)
            if words in f"{message['Subject']} {message.get_content()}":
                return re.search(r"http://[^/\s]+/\S+", message.get_content())[0]
        return None

    return eventually(find, f"mail about {words}")


def assert_accessible(page):
    results = Axe().run(page)
    assert results.violations_count == 0, f"{page.url}: {results.generate_report()}"
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), page.url
