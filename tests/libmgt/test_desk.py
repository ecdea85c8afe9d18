import datetime

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.libmgt.models import Request
from apps.metadata.dates import Date
from apps.metadata.record import Name
from apps.repository.access import Access
from apps.repository.models import Document
from tests.support.pages import page_of, submit, text_of
from tests.support.shelves import body, publish, user, work

ADD, INCOMING = "/admin/libmgt/request/add/", "/admin/libmgt/request/"
FILLED = {
    "title": "Soil <b>& rain</b>",
    "creators": "Sample, Ana\r\nRivers Board",
    "issued": "1923-07",
    "type": "report",
}


def deposit(desk, **changes):
    files = SimpleUploadedFile("notes.txt", b"A kingfisher.")
    return submit(desk, desk.get(ADD), **{"files": files} | FILLED | changes)


def test_a_librarian_deposits_and_approves_their_own_deposit(desk):
    review = deposit(desk, languages="French", doi="https://doi.org/10.1000/x")
    assert FILLED["title"] in text_of(desk.get(INCOMING))
    (preview,) = page_of(review).xpath("//ul[@class='files']//@href")
    assert body(desk.get(preview)) == b"A kingfisher."
    assert "There is nothing here" in text_of(submit(desk, review, "approve", form=0))
    document = Document.objects.get()
    record = document.current.record
    assert record.creators == (Name("Sample", "Ana"), Name(organisation="Rivers Board"))
    assert (record.issued, record.languages, record.doi) == (Date(1923, 7), ("fr",), "10.1000/x")
    desk.logout()
    assert body(desk.get(f"{document.get_absolute_url()}notes.txt")) == b"A kingfisher."


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        ({"title": " "}, "required"),
        ({"creators": ""}, "required"),
        ({"issued": "1923-02-30"}, "no day 30"),
        ({"issued": "03/04/1923"}, "YYYY-MM-DD"),
        ({"doi": "x"}, "A DOI looks like"),
        ({"languages": "Elvish"}, "not a known language"),
        ({"files__audience": "embargo", "files__opens_on": "2001-01-01"}, "after today"),
        ({"files__audience": "embargo"}, "when the embargo ends"),
    ],
)
def test_a_mistake_is_named_and_costs_neither_text_nor_files(desk, mistake, message):
    refused = deposit(desk, abstract="Kept.", **mistake)
    assert message in text_of(refused)
    assert not Request.objects.exists()
    submit(desk, refused, **dict.fromkeys(mistake, "") | FILLED)
    draft = Request.objects.get().draft
    assert [each.filename for each in draft.uploads] == ["notes.txt"]
    assert draft.record.abstracts[0].value == "Kept."


def test_an_empty_file_is_refused_by_name(desk):
    assert "'a.pdf' is empty" in text_of(deposit(desk, files=SimpleUploadedFile("a.pdf", b"")))


def test_one_librarians_receipt_gives_another_no_file(desk):
    (receipt,) = page_of(deposit(desk, title="")).xpath("//input[@name='kept']/@value")
    desk.force_login(user("sample-outsider", "librarian", of="other"))
    deposit(desk, files=[], kept=receipt)
    assert Request.objects.get().draft.uploads == []


def test_a_broken_pdf_is_flagged_but_does_not_block_approval(desk):
    path = deposit(desk, files=SimpleUploadedFile("a.pdf", b"%PDF-")).request["PATH_INFO"]
    work()
    assert "Its text cannot be read" in text_of(desk.get(path))
    submit(desk, desk.get(path), "approve", form=0)
    assert Document.objects.exists()


def test_a_rejected_deposit_leaves_the_list_and_returns_when_mended(desk):
    review = deposit(desk)
    assert (
        "Soil"
        not in page_of(submit(desk, review, "reject", reason="Wrong file"))
        .get_element_by_id("changelist")
        .text_content()
    )
    assert "Soil" in text_of(desk.get(INCOMING, {"state": "rejected"}))
    edit = desk.get(f"{INCOMING}{Request.objects.get().pk}/edit/")
    mended = submit(desk, edit, kept=[], files=SimpleUploadedFile("right.txt", b"x"))
    assert "Rejected: Wrong file" in text_of(mended)
    request = Request.objects.waiting().get()
    assert [each.filename for each in request.draft.uploads] == ["right.txt"]


def test_approving_twice_says_so_and_publishes_once(desk):
    review = deposit(desk)
    submit(desk, review, "approve", form=0)
    assert "already been approved" in text_of(submit(desk, review, "approve", form=0))
    assert Document.objects.count() == 1


def test_a_new_version_starts_from_the_last_and_keeps_its_embargo(desk):
    embargo = Access(opens_on=datetime.date(2999, 1, 1))
    document = publish("Soil", files={"a.txt": b"one"}, file_access=embargo)
    form = desk.get(f"{INCOMING}version/{document.pk}/")
    review = submit(desk, form, comment="Fixed", files=SimpleUploadedFile("a.txt", b"two"))
    submit(desk, review, "approve", form=0)
    version = Document.objects.get().current
    assert (version.number, version.comment, version.record.title) == (2, "Fixed", "Soil")
    assert version.views.get().access == embargo


def test_a_librarian_cannot_deposit_for_another_authority(desk):
    other = publish(under="other").authority
    assert "Select a valid choice" in text_of(deposit(desk, authority=other.pk))
