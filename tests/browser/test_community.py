import re

import pytest
from playwright.sync_api import expect

from tests.browser.steps import approve, assert_accessible, go, link_in_mail, press, sign_in
from tests.support.libraries import eventually
from tests.support.samples import pdf_with

pytestmark = pytest.mark.drill

PASSWORD, TITLE = "a sample password", "Counting Herons by Ear"
PAGE = "/documents/sample/searching/"
ACCOUNTS = f"""
from apps.registry.models import User

for name in ("Ana", "Ben", "Cai", "Eda"):
    login = name.lower()
    facts = {{"password": "{PASSWORD}", "full_name": name + " Sample"}}
    User.objects.create_user(login, login + "@example.org", **facts)
"""


@pytest.fixture(scope="module", autouse=True)
def _accounts(served):
    made = served.run("shell", "-c", ACCOUNTS)
    assert made.returncode == 0, made.stderr


@pytest.fixture
def as_user(open_page):
    def as_user(login, **options):
        page = open_page(**options)
        page.goto("/accounts/login/")
        page.get_by_label("Login").fill(login)
        page.get_by_label("Password").fill(PASSWORD)
        press(page, "Sign In")
        return page

    return as_user


def fill(page, **fields):
    for label, value in fields.items():
        page.get_by_label(re.compile(f"^{label.replace('_', ' ')}")).first.fill(value)


def test_a_group_holds_a_discussion_that_nobody_else_sees(as_user, open_page):
    ana, ben, cai = (
        as_user("ana"),
        as_user("ben", viewport={"width": 360, "height": 740}, color_scheme="dark"),
        as_user("cai"),
    )
    ana.goto("/groups/")
    fill(ana, Name="seminar", Description="A sample seminar")
    ana.locator("main form button").last.click()
    ben.goto("/groups/seminar/")
    press(ben, "Ask to join")
    ana.goto("/groups/seminar/")
    press(ana, "Accept Ben Sample")

    ana.goto(PAGE)
    ana.get_by_label("Who can read it").select_option(label="The group seminar")
    ana.get_by_text("Page, passage, keywords and links").click()
    fill(ana, Your_annotation="Is a pelican stemmed?", Page="1", Quoted_passage="any word")
    assert_accessible(ana)
    press(ana, "Rate it 4 of 5")  # which keeps what is typed
    expect(ana.locator("#rating")).to_contain_text("4.0 of 5")
    ana.get_by_role("button", name="Post").dblclick()
    expect(ana.locator(".turns > li", has_text="pelican")).to_have_count(1)
    ben.goto(PAGE)
    expect(ben.locator("#rating")).to_contain_text("4.0 of 5")
    ben.locator(".turns > li", has_text="pelican").get_by_role("link", name="Reply").click()
    fill(ben, Your_reply="It is, like a cormorant.")
    press(ben, "Reply")
    expect(ben.locator(".turns .level-1")).to_contain_text("Group seminar")
    thread = ben.url
    for path in (thread, PAGE, "/annotations/?q=cormorants", "/account/reading/"):
        ben.goto(path)
        assert_accessible(ben)
    ana.goto("/annotations/?q=cormorants")
    expect(ana.locator(".turns")).to_contain_text("It is, like a cormorant.")
    for outsider in (cai, open_page()):
        assert outsider.goto(thread).status == 404
        for path in (PAGE, "/annotations/", "/annotations/?q=pelican"):
            outsider.goto(path)
            expect(outsider.locator(".turns", has_text="pelican")).to_have_count(0)
            expect(outsider.locator(".turns", has_text="cormorant")).to_have_count(0)


def attach(page, label, words):
    file = {"name": "by-ana-sample.pdf", "mimeType": "application/pdf", "buffer": pdf_with(words)}
    page.get_by_label(label).set_input_files(file)


def write_review(page, recommendation, comments):
    assert "Ana" not in page.content()
    assert "by-ana" not in page.content()
    go(page, "Write your review")
    fill(page, Comments_for_the_author=comments, Comments_for_the_editors="Between us")
    page.get_by_label(recommendation, exact=True).check()
    assert_accessible(page)
    press(page, "Send the review")


def decide(page, choice):
    go(page, "Review")
    go(page, "Decide")
    expect(page.locator(".opinion").first).to_be_visible()
    page.get_by_label(choice).check()
    assert_accessible(page)
    press(page, "Send the decision")


def test_a_paper_goes_through_two_rounds_of_blind_review_to_publication(as_user, open_page, served):
    desk, editor, author, reviewer = open_page(), as_user("eda"), as_user("ana"), open_page()
    sign_in(desk, served)
    desk.goto("/admin/review/venue/add/")
    fill(desk, Title="Sample Notes")
    desk.get_by_label("Publish with").select_option(label="Library")
    press(desk, "Save")
    go(desk, "Sections and editors")
    fill(desk, Email_address="eda")
    desk.get_by_label("Role").select_option(label="Managing Editor")
    assert_accessible(desk)
    press(desk, "Send the invitation")
    editor.goto("/review/")
    go(editor, "Answer an invitation: Managing Editor")
    press(editor, "Accept")

    author.goto("/")
    for link in ("Calls for papers", "Sample Notes", "Submit a paper"):
        go(author, link)
    fill(author, Title=TITLE)
    author.get_by_label("Type", exact=True).select_option(label="Journal article")
    attach(author, "Manuscript", "We listened")
    assert_accessible(author)
    press(author, "Send for review")

    go(editor, "Review")
    assert_accessible(editor)
    go(editor, "Find reviewers")
    fill(editor, Email_address="rex@example.org", Name="Rex Sample")
    press(editor, "Send the invitation")
    reviewer.goto(link_in_mail(served, "invitation to review"))
    fill(reviewer, Login="rex", Password=PASSWORD)
    assert_accessible(reviewer)
    press(reviewer, "Accept")
    write_review(reviewer, "Major revision", "Count the bitterns too.")
    decide(editor, "Ask for a revision")

    go(author, "Review")
    go(author, "Send a revision")
    expect(author.locator(".opinion")).to_contain_text("Count the bitterns too.")
    assert not re.search("Rex|rex|Between us", author.content())
    go(author, "Send a revision")
    fill(author, Your_response="We did.")
    attach(author, "Manuscript", "We heard bitterns")
    press(author, "Send for review")
    go(reviewer, "Review")
    go(reviewer, "Answer an invitation: Reviewer")
    press(reviewer, "Accept")
    copy = reviewer.get_by_role("link", name=re.compile(r"round-2-1\.pdf")).get_attribute("href")
    assert reviewer.request.get(copy).body().startswith(b"%PDF")
    write_review(reviewer, "Accept", "Now it is whole.")
    decide(editor, "Accept, and send it")

    assert served.search("bitterns") == []
    approve(desk, TITLE)
    eventually(lambda: served.search("bitterns"), "the paper")
    author.reload()
    go(author, "It is published in the library.")
    expect(author.locator(".authors")).to_contain_text("Ana Sample")
