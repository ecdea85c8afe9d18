import io

import pytest
from PIL import Image

from apps.libmgt import actions
from apps.libmgt.models import Request
from apps.registry.actors import SYSTEM
from apps.repository.models import Document
from tests.support.pages import follow, page_of, submit, text_of
from tests.support.samples import pdf_with
from tests.support.shelves import actor, authority, draft, letters, publish, work

INBOX = "/admin/libmgt/request/"


@pytest.fixture
def waiting(db):
    author = actor("sample-author", "submitter")
    return [actions.submit(author, authority(), draft(title)) for title in ("Soil", "Rain", "Snow")]


def review(desk, request):
    return desk.get(f"{INBOX}{request.pk}/change/")


def choose(desk, action, requests):
    return submit(
        desk, desk.get(INBOX), action=action, _selected_action=[each.pk for each in requests]
    )


def test_the_dashboard_and_the_inbox_hold_only_the_librarians_own_authorities(desk, waiting):
    foreign = actions.submit(SYSTEM, authority("other"), draft("Foreign"))
    for page in (
        text_of(desk.get("/admin/")),
        text_of(desk.get(INBOX)),
        text_of(desk.get(f"{INBOX}?state=%00")),
    ):
        assert ("Rain" in page, "Foreign" in page) == (True, False)
    assert "3 waiting for approval" in text_of(desk.get("/admin/"))
    assert review(desk, foreign).status_code == 404


def test_the_review_warns_of_a_duplicate_and_of_an_unreadable_file(desk):
    publish("Soil", name="a")
    request = actions.submit(SYSTEM, authority(), draft("Soil", files={"a.pdf": b"%PDF-"}))
    work()
    page = review(desk, request)
    assert page_of(page).xpath("//*[@class='notice']//@href") == ["/documents/sample/a/"]
    assert "The text of a.pdf cannot be read" in text_of(page)
    submit(desk, page, "Approve and publish")
    assert "It is now: Approved" in text_of(submit(desk, page, "Approve and publish"))
    assert Document.objects.count() == 2


@pytest.mark.parametrize(
    ("press", "more", "state"),
    [
        ("Return for changes", {}, "returned"),
        ("Reject", {}, "rejected"),
        ("Reject", {"delete": "on"}, "deleted"),
    ],
)
def test_a_message_reaches_the_author(desk, waiting, press, more, state):
    letters()
    submit(desk, review(desk, waiting[0]), press, message="Wrong file", **more)
    assert Request.objects.get(pk=waiting[0].pk).state == state
    assert [(login, "Wrong file" in text) for login, text in letters()] == [("sample-author", True)]
    assert "Wrong file" in text_of(review(desk, waiting[0]))


def test_many_are_approved_at_once_except_one_that_changed_meanwhile(desk, waiting):
    confirmation = choose(desk, "approve_chosen", waiting)
    assert not Document.objects.exists()
    with actions.edit(SYSTEM, waiting[1]):
        waiting[1].draft = draft("Hail")
    page = text_of(submit(desk, confirmation, "Approve"))
    assert "Hail: Someone else changed" in page
    assert "2 of 3 decided" in page
    assert sorted(each.title for each in Document.objects.all()) == ["Snow", "Soil"]


def test_many_are_returned_with_one_message(desk, waiting):
    submit(
        desk, choose(desk, "return_chosen", waiting[:2]), "Return for changes", message="Add a date"
    )
    assert [each.state for each in Request.objects.order_by("pk")] == [
        "returned",
        "returned",
        "waiting",
    ]


def test_a_librarian_mends_a_waiting_deposit_unless_another_did_first(desk, waiting):
    form, other = (follow(desk, review(desk, waiting[0]), "Edit") for _ in range(2))
    assert "is required" in text_of(submit(desk, form, "Save", title=""))
    assert "Edited" in text_of(submit(desk, form, "Save", title="Soils"))
    stale = submit(desk, other, "Save", title="Earth")
    assert "changed elsewhere" in text_of(stale)
    assert page_of(stale).get_element_by_id("id_title").value == "Earth"
    assert Request.objects.waiting().get(pk=waiting[0].pk).title == "Soils"


def test_the_review_shows_the_first_page_of_each_pdf_that_can_be_read(desk):
    files = {"a.txt": b"text", "broken.pdf": b"%PDF-1.4", "b.pdf": pdf_with("Heron")}
    request = actions.submit(SYSTEM, authority(), draft("Soil", files=files))
    work()
    (source,) = page_of(review(desk, request)).xpath("//main//img/@src")
    assert Image.open(io.BytesIO(desk.get(source).content)).height == 900
    assert desk.get(source.replace("/files/2/", "/files/1/")).status_code == 404
