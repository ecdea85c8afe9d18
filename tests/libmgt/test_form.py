import datetime

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.libmgt import actions
from apps.libmgt.models import Request
from apps.metadata.dates import Date
from apps.metadata.record import Name
from apps.registry.actors import SYSTEM
from apps.repository.access import CLOSED, Access
from apps.repository.drafts import Terms
from apps.repository.models import Document, StoredFile
from tests.support.pages import follow, names, page_of, submit, text_of
from tests.support.samples import pdf_with
from tests.support.shelves import body, publish, record, user, work

NEW, SEND = "/deposits/new", "Send for approval"
ORCID = "0000-0002-1825-0097"
FILLED = {
    "title": "Soil <b>& rain</b>",
    **names(
        ("Sample", "Ana", f"https://orcid.org/{ORCID}", "A; B"),
        ("Rivers Board", "", "", "", "organisation"),
    ),
    "issued": "1923-07",
    "type": "report",
}


def notes():
    return SimpleUploadedFile("notes.txt", b"A kingfisher.")


def deposit(client, press=SEND, url=NEW, **changes):
    return submit(client, client.get(url), press, **{"files": notes()} | FILLED | changes)


def test_an_author_deposits_on_the_site_and_sees_where_it_stands(site):
    page = deposit(
        site,
        languages="French",
        doi="https://doi.org/10.1000/x",
        licence="CC BY 4.0",
        files__no_delivering="on",
    )
    assert "Waiting" in text_of(page)
    assert body(follow(site, page, "notes.txt")) == b"A kingfisher."
    assert f"{FILLED['title']} New document" in text_of(site.get("/deposits/"))
    assert site.get("/admin/deposits/new").status_code == 302
    version = actions.approve(SYSTEM, Request.objects.get()).current
    held = version.record
    assert held.creators == (
        Name("Sample", "Ana", orcid=ORCID, affiliations=("A", "B")),
        Name(organisation="Rivers Board"),
    )
    assert (held.issued, held.languages, held.doi) == (Date(1923, 7), ("fr",), "10.1000/x")
    assert held.licence.url == "https://creativecommons.org/licenses/by/4.0/"
    assert not version.views.get().delivering


def test_a_depositor_who_is_also_the_approver_can_finish(desk):
    review = deposit(desk, url="/admin/deposits/new")
    assert "There is nothing here" in text_of(submit(desk, review, "Approve and publish"))
    assert Document.objects.get().is_public


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        ({"title": "\u200b"}, "nothing in it"),
        (names(), "required"),
        (names((",",)), "needs a name"),
        (names(("Sample", "Ana", "0000-0002-1825-0098")), "not an ORCID"),
        ({"issued": "1923-02-30"}, "no day 30"),
        ({"issued": "2020/2019"}, "ends before"),
        ({"doi": "x"}, "A DOI looks like"),
        ({"languages": "Elvish"}, "not a known language"),
        ({"files__audience": "embargo", "files__opens_on": "2001-01-01"}, "after today"),
        ({"files__audience": "embargo"}, "when the embargo ends"),
    ],
)
def test_a_mistake_is_named_and_the_draft_survives_it_and_a_closed_tab(site, mistake, message):
    assert message in text_of(deposit(site, abstract="Kept.", **mistake))
    request = Request.objects.get()
    assert request.state == "draft"
    reopened = site.get(f"/deposits/{request.pk}/edit")
    assert message not in text_of(reopened)
    assert message in text_of(submit(site, reopened, SEND))
    submit(site, reopened, SEND, **dict.fromkeys(mistake, "") | FILLED)
    sent = Request.objects.waiting().get().draft
    assert ([each.filename for each in sent.uploads], sent.record.abstracts[0].value) == (
        ["notes.txt"],
        "Kept.",
    )


def test_a_file_over_the_limit_is_refused_clearly_and_the_draft_is_kept(site, settings):
    settings.MAX_FILE_BYTES = 20
    files = [notes(), SimpleUploadedFile("big.bin", bytes(21)), SimpleUploadedFile("none.pdf", b"")]
    page = text_of(deposit(site, files=files))
    assert "'big.bin' is over this library's limit of 20" in page
    assert "'none.pdf' is empty" in page
    request = Request.objects.get()
    assert (request.state, request.title, len(request.draft.uploads)) == (
        "draft",
        FILLED["title"],
        1,
    )


def test_an_embargo_chosen_in_an_unfinished_form_covers_files_added_before_and_after(site):
    embargo = {"files__audience": "embargo", "files__opens_on": "2999-01-01"}
    page = deposit(site, "Save draft", issued="")
    page = submit(
        site,
        submit(site, page, "Save draft", **embargo),
        "Save draft",
        files=SimpleUploadedFile("b.txt", b"b"),
    )
    submit(site, page, SEND, issued="2020")
    assert [view.terms for view in Request.objects.waiting().get().draft.views] == [
        Terms(Access(opens_on=datetime.date(2999, 1, 1)))
    ] * 2


def test_removing_a_file_or_discarding_the_draft_frees_its_files(site):
    page = deposit(site, "Save draft", files=[notes(), SimpleUploadedFile("b.txt", b"b")])
    submit(site, page, "Remove notes.txt")
    assert StoredFile.objects.count() == 1
    submit(site, site.get(f"/deposits/{Request.objects.get().pk}/"), "Discard it")
    assert (Request.objects.exists(), StoredFile.objects.exists()) == (False, False)


def test_without_a_script_the_title_is_proposed_when_the_draft_is_saved(site):
    pdf = SimpleUploadedFile("a.pdf", pdf_with("The Erosion of Soils"))
    page = submit(site, site.get(NEW), "Save draft", files=pdf)
    assert page_of(page).get_element_by_id("id_title").value == "The Erosion of Soils"


def test_an_author_corrects_and_then_asks_to_withdraw(site, desk):
    deposit(site)
    landing = site.get(actions.approve(SYSTEM, Request.objects.get()).get_absolute_url())
    assert "changes nothing" in text_of(submit(site, follow(site, landing, "Correct"), SEND))
    submit(site, follow(site, landing, "Correct"), SEND, title="Soil and rain")
    review = desk.get(f"/admin/libmgt/request/{Request.objects.waiting().get().pk}/change/")
    assert page_of(review).xpath("//ins/text()") == ["and rain"]
    submit(desk, review, "Approve and publish")
    assert (Document.objects.get().title, Document.objects.get().current.number) == (
        "Soil and rain",
        1,
    )
    submit(
        site, follow(site, landing, "Withdraw"), reason="Moved", new_address="https://example.org/a"
    )
    actions.approve(SYSTEM, Request.objects.waiting().get())
    assert "Moved It can now be found" in text_of(
        site.get(Document.objects.get().get_absolute_url())
    )


def test_someone_with_no_right_to_deposit_is_told_so(client, db):
    assert client.get(NEW).url.startswith("/accounts/login/")
    client.force_login(user("sample-patron"))
    assert "no right to deposit" in text_of(client.get(NEW))


def test_an_author_cannot_deposit_with_another_authority(site):
    deposit(site, authority=publish(under="other").authority_id)
    assert (Request.objects.get().state, Request.objects.get().authority.name) == (
        "draft",
        "sample",
    )


def test_suggestions_come_only_from_what_the_author_may_read(site):
    publish(
        record(
            creators=(Name("Müller", "Ana", orcid=ORCID), Name("Other")), container="Soil Letters"
        )
    )
    publish(record(creators=(Name("Müllerin"),), container="Soil Secrets"), access=CLOSED)
    work()

    def suggested(field, typed):
        return site.get("/deposits/suggestions", {"field": field, "q": typed}).json()["suggestions"]

    assert [(each["value"], each["orcid"]) for each in suggested("creators", "mü")] == [
        ("Müller, Ana", ORCID)
    ]
    assert suggested("container", "soil le") == [{"value": "Soil Letters"}]
    assert suggested("creators", ".*") == suggested("creators", "(\\" * 50) == []


def test_the_library_chooses_what_a_deposit_must_have(site, admin_client):
    settings = admin_client.get("/admin/registry/library/", follow=True)
    submit(admin_client, settings, required_fields=["licence"])
    page = submit(site, site.get(NEW), SEND, title="Soil")
    assert page_of(page).xpath("//*[ul[@class='errorlist']]//@name") == ["licence"]
    submit(site, page, SEND, licence="CC0 1.0")
    assert Request.objects.waiting().get().draft.record.creators == ()


@pytest.mark.parametrize("change", [{"abstract": "Words."}, {"files__audience": "librarians"}])
def test_a_stale_tab_undoes_nothing_until_it_has_been_told(site, change):
    first = deposit(site, "Save draft")
    second = site.get(first.request["PATH_INFO"])
    submit(site, first, "Save draft", action="autosave", **change)
    submit(site, first, "Save draft", action="autosave", issued="1924", **change)
    saved = Request.objects.get().draft
    assert saved.record.year == 1924
    assert submit(site, second, "Save draft", action="autosave").status_code == 409
    told = submit(site, second, "Save draft", issued="1999")
    assert ("changed elsewhere" in text_of(told), Request.objects.get().draft) == (True, saved)
    submit(site, told, "Save draft")
    assert Request.objects.get().draft.record.year == 1999


def test_files_are_closed_while_their_embargo_has_no_date(site):
    deposit(site, "Save draft", files__audience="embargo")
    assert Request.objects.get().draft.views[0].access == CLOSED


def test_a_returned_withdrawal_is_mended_and_sent_again(site):
    deposit(site)
    landing = site.get(actions.approve(SYSTEM, Request.objects.get()).get_absolute_url())
    page = submit(site, follow(site, landing, "Withdraw"), SEND, reason="Wrong")
    actions.send_back(SYSTEM, Request.objects.waiting().get(), "Say why.")
    form = follow(site, site.get(page.request["PATH_INFO"]), "Edit")
    assert page_of(form).get_element_by_id("id_reason").value.strip() == "Wrong"
    submit(site, form, SEND, reason="The data were wrong")
    again = Request.objects.waiting().get()
    assert (again.withdrawal.reason, again.withdrawal.number) == ("The data were wrong", None)
    assert (again.title, again.steps.count()) == (FILLED["title"], 3)


PASTED = r"""@article{a, title = {Caf{\'e}s}, author = {Sample, Ana}, year = 1999,
  journal = {Soil}, volume = 7, shelf = {B}}"""


@pytest.mark.parametrize(
    "typed", [{"title": "Typed", "publisher": "Press"}, FILLED | {"publisher": "Press"}]
)
def test_a_pasted_record_fills_the_form_and_keeps_what_it_does_not_say(site, typed):
    page = submit(site, site.get(NEW), "paste", pasted=PASTED, **typed)
    assert "These fields were not used: shelf" in text_of(page)
    submit(site, page, SEND, files=notes())
    sent = Request.objects.get(state=Request.State.WAITING).draft.record
    assert (sent.title, sent.creators, sent.issued) == (
        "Cafés",
        (Name("Sample", "Ana"),),
        Date(1999),
    )
    assert (sent.type, sent.volume, sent.publisher) == ("article-journal", "7", "Press")


def test_a_second_paste_leaves_nothing_of_the_first(site):
    page = submit(site, site.get(NEW), "paste", pasted=PASTED, abstract="Typed")
    submit(site, page, "paste", pasted="@book{b, title={Maps}}")
    held = Request.objects.get().draft.record
    assert (held.title, held.volume, held.creators, str(held.abstracts[0])) == (
        "Maps",
        "",
        (),
        "Typed",
    )


@pytest.mark.parametrize(
    ("pasted", "cause"), [("Some words", "is not CSL-JSON"), (PASTED * 2, "2 records")]
)
def test_what_is_not_one_record_is_refused_and_stays_in_the_box(site, pasted, cause):
    page = submit(site, site.get(NEW), "paste", pasted=pasted, title="Typed")
    assert cause in text_of(page)
    assert page_of(page).xpath("//*[@name='pasted']/text() | //*[@name='title']/@value") == [
        pasted,
        "Typed",
    ]
