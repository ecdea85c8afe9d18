from django.core.files.uploadedfile import SimpleUploadedFile

from apps.review import actions
from apps.review.models import Paper, Role, Section
from tests.support.community import acting, send_paper, send_review
from tests.support.pages import follow, names, page_of, submit, text_of
from tests.support.samples import pdf_with
from tests.support.shelves import authority


def test_an_unfinished_submission_keeps_its_text_and_its_files(client, journal):
    client.force_login(journal.author)
    form = follow(client, client.get(journal.issue.get_absolute_url()), "Submit a paper")
    files = [
        SimpleUploadedFile("a.pdf", pdf_with("By Ana Quill")),
        SimpleUploadedFile("a.docx", b"PK"),
    ]
    refused = submit(
        client, form, "Send for review", abstract="Long\0 thoughts", addresses="x", files=files
    )
    assert all(
        each in text_of(refused)
        for each in ("'a.docx' may name its maker", "Remove a.pdf", "Enter a valid email")
    )
    again = follow(client, client.get("/review/"), "Finish your submission")
    assert "Long thoughts" in text_of(again)
    warned = submit(
        client,
        again,
        "Send for review",
        title="On Storks",
        type="report",
        addresses="",
        **names(("Quill", "Ana")),
    )
    assert "'a.pdf' names Ana Quill" in text_of(warned)
    assert "Under review" in text_of(submit(client, warned, "Send for review", despite_names="on"))
    assert Paper.objects.count() == 2


def test_a_reviewer_whose_task_lapsed_while_they_wrote_still_has_their_text(client, journal):
    client.force_login(journal.reviewer)
    form = follow(client, client.get(journal.paper.get_absolute_url()), "Write your review")
    assert "still needs: a recommendation" in text_of(
        submit(client, form, "Send the review", comments="Draft")
    )
    assert "Draft" in text_of(client.get(f"{journal.paper.get_absolute_url()}review"))
    journal.decide("rejected")
    late = submit(
        client, form, "Send the review", comments="An hour of work", recommendation="accept"
    )
    assert all(
        each in text_of(late) for each in ("No review of this paper is awaited", "An hour of work")
    )


def test_an_editor_invites_extends_and_revokes_and_is_told_what_is_wrong(client, journal):
    client.force_login(journal.guest)
    page = client.get(journal.paper.get_absolute_url())
    assert page_of(page).xpath("//select[@name='invite-role']/option/text()") == [
        "Resource Editor",
        "Reviewer",
    ]
    refused = submit(
        client, page, "Send the invitation", invite__who="ana", invite__message="Kind words"
    )
    assert all(each in text_of(refused) for each in ("is an author", "Kind words"))
    assert "has passed" in text_of(submit(client, page, "extend", deadline="2001-01-01"))
    assert "due 1 January 2999" in text_of(submit(client, page, "extend", deadline="2999-01-01"))
    assert "Role revoked: Rex Reader" in text_of(submit(client, page, "revoke"))


def test_an_administrator_sets_up_a_venue_its_roles_and_a_form(admin_client):
    client = admin_client
    submit(
        client,
        client.get("/admin/review/venue/add/"),
        title="Sample Days",
        authority=authority().pk,
        _save="1",
    )
    last, reviewer = Role.objects.order_by("pk")[4:]
    change = client.get(f"/admin/review/role/{last.pk}/change/")
    submit(client, change, name="Track Chair", may_appoint=[last.pk, reviewer.pk])
    assert "Track Chair, Reviewer" in client.get("/admin/review/role/").text
    asked = {"questions__0__label": "Fit", "questions__0__kind": "choice", "name": "Short"}
    form = client.get("/admin/review/reviewform/add/")
    assert "at least two" in submit(client, form, **asked).text
    submit(client, form, questions__0__choices="Yes; No", **asked)
    section = follow(client, client.get("/admin/review/venue/"), "Sections and editors")
    submit(client, section, "change", form=page_of(section).xpath("//option[.='Short']/@value"))
    assert Section.objects.get().form.questions.get().options == ["Yes", "No"]


def test_a_stale_page_decides_nothing_reviews_no_later_round_and_shows_what_was_typed(
    client, journal
):
    def opened_by(who, page=""):
        client.force_login(who)
        return client.get(journal.paper.get_absolute_url() + page)

    review, deciding = opened_by(journal.reviewer, "review"), opened_by(journal.guest)
    send_review(journal.reviewer, journal.paper)
    journal.decide("resubmit", "Please revise.")
    late = text_of(
        submit(client, deciding, "decide", decide__decision="rejected", decide__letter="We regret")
    )
    assert all(each in late for each in ("acted on this paper already", "We regret"))
    revising = opened_by(journal.author, "submission")
    actions.reopen(acting(journal.guest), journal.paper)
    assert "My long answer" in text_of(submit(client, revising, "send", response="My long answer"))
    journal.decide("resubmit", "Once more.")
    assert journal.paper.rounds.first().letter == "Once more."
    send_paper(journal.author, journal.paper)
    actions.accept(acting(journal.reviewer), journal.paper.assignments.last())
    client.force_login(journal.reviewer)
    assert "an earlier round" in text_of(
        submit(client, review, "send", comments="Old", recommendation="reject")
    )


def test_a_section_is_not_added_twice_and_an_empty_one_can_be_removed(client, journal):
    client.force_login(journal.chief)
    top = client.get(journal.top.get_absolute_url())
    added = submit(client, top, "add", new="Issue 2")
    assert "already a section" in text_of(submit(client, top, "add", new="issue 2"))
    assert "The section is removed" in text_of(submit(client, added, "remove"))
    assert Section.objects.count() == 2
