import json

import pytest
from playwright.sync_api import expect

from tests.browser.steps import assert_accessible, go, press, sign_in
from tests.support.libraries import eventually
from tests.support.thesauri import BIRDS, HEAD

pytestmark = pytest.mark.drill


def test_a_term_is_loaded_completed_and_followed_until_its_mail_comes(open_page, served, tmp_path):
    (skos := tmp_path / "birds.ttl").write_text(HEAD + BIRDS)
    assert served.run("import-thesaurus", skos, "--name", "nature").returncode == 0
    served.run(
        "shell",
        "--command",
        "User.objects.filter(is_staff=True).update(email='sample@example.org')",
    )
    page = open_page()
    sign_in(page, served)
    page.goto("/deposits/new")
    page.get_by_label("Subjects").fill("Tides\ncigo")
    page.get_by_role("button", name="Cigognes").click()
    expect(page.get_by_label("Subjects")).to_have_value("Tides\nCigognes\n")

    page.goto("/thesauri/nature/")
    for step in ("Life", "Birds"):
        page.locator(".headings").get_by_role("link", name=step).click()
    assert_accessible(page)
    go(page, "Follow")
    page.get_by_label("At once").check()
    press(page, "Follow")
    items = [{"id": f"n{n}", "title": f"Nest {n}", "keyword": "Cigognes"} for n in range(2500)]
    (batch := tmp_path / "nests.json").write_text(json.dumps(items))
    assert served.run("import", batch).returncode == 0
    (letter,) = eventually(lambda: list(served.folder.glob("mail/*.eml")), "the mail")
    assert "2500 new documents" in letter.read_text()
    assert f"<{served.url}/topics/unsubscribe/" in letter.read_text()
    page.reload()
    expect(page.get_by_role("heading", name="2,500 new documents")).to_be_visible()
    assert_accessible(page)
