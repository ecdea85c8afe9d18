import datetime
import io
import itertools
import re

import pytest
from django.utils import timezone

from apps.core.errors import Conflict, Invalid, NotAllowed, NotFound
from apps.libmgt import actions as libmgt
from apps.metadata.record import Name
from apps.registry import actions as registry
from apps.registry.actors import SYSTEM
from apps.registry.models import User
from apps.repository.models import Document, StoredFile
from apps.review import actions, queries
from apps.review.actions import reminding
from apps.review.actions.appointing import person_called
from apps.review.actions.reviewing import Opinion
from apps.review.actions.venues import USUAL_ROLES, save_role
from apps.review.models import Paper, ReviewForm
from apps.review.sight import Sight, find_paper
from apps.review.standing import Standings
from tests.support.community import acting, appoint, send_paper, send_review, venue
from tests.support.pages import submit, text_of
from tests.support.shelves import letters, user

TABLE_4_1 = ("YYYYYY", "NNYYYY", "NNNYYY", "NNNNYY", "NNNNNY", "NNNNNN")


def tasks(who):
    return [each.what for each in queries.tasks_of(Standings(acting(who)))]


def told():
    return sorted(login for login, _ in letters())


def test_who_may_appoint_whom_is_as_the_thesis_has_it_until_it_is_changed(db):
    top, holders = venue(), {name: user(f"holder{n}") for n, name in enumerate(USUAL_ROLES)}
    for name, holder in holders.items():
        appoint(holder, top, name)

    def may(by, role):
        try:
            return appoint(User(email=f"{by.username}@guests.example"), top, role, by=by) and "Y"
        except NotAllowed:
            return "N"

    assert (
        tuple("".join(may(by, role) for role in USUAL_ROLES) for by in holders.values())
        == TABLE_4_1
    )
    guest = top.venue.roles.get(name="Guest Editor")
    save_role(SYSTEM, guest, [guest])
    assert may(holders["Guest Editor"], "Guest Editor") == "Y"


def test_an_editor_has_authority_only_below_their_place_and_only_the_nearest_hear(journal):
    elsewhere = actions.add_section(acting(journal.chief), journal.top, "Issue 2")
    other = send_paper(journal.author, elsewhere)
    assert told() == ["ana", "chief"]
    with pytest.raises(NotFound):
        find_paper(Standings(acting(journal.guest)), other.pk)
    for attempt in (
        lambda: actions.add_section(acting(journal.guest), journal.top, "Mine"),
        lambda: actions.move(acting(journal.guest), other, journal.issue),
        lambda: actions.decide(acting(journal.reviewer), journal.paper, "accepted"),
    ):
        with pytest.raises(NotAllowed):
            attempt()
    actions.move(acting(journal.chief), other, journal.issue)
    assert tasks(journal.guest) == ["Find reviewers"]
    with pytest.raises(Invalid, match="into itself"):
        actions.move(acting(journal.chief), journal.issue, journal.issue)
    send_review(journal.reviewer, journal.paper)
    assert told() == ["guest", "rex"]


def test_two_rounds_end_in_an_ordinary_deposit_and_a_full_history(journal, librarian):
    paper, late = journal.paper, appoint(user("late"), journal.paper, "Reviewer")
    send_review(journal.reviewer, paper)
    assert tasks(journal.guest) == []
    journal.decide("resubmit", "Nearly.")
    late.refresh_from_db()
    assert (late.state, tasks(journal.author)) == ("lapsed", ["Send a revision"])
    with pytest.raises(Conflict):
        journal.decide("accepted")
    send_paper(journal.author, paper, "On Grey Herons", {"final.txt": b"Grey herons wade"})
    assert tasks(journal.reviewer) == ["Answer an invitation: Reviewer"]
    actions.accept(acting(journal.reviewer), paper.assignments.last())
    send_review(journal.reviewer, paper)
    assert tasks(journal.guest) == ["Decide"]
    with pytest.raises(Conflict):
        actions.decide(acting(journal.chief), paper, "rejected", number=1)
    journal.decide("accepted")
    assert (paper.deposit.state, paper.deposit.owner, Document.objects.exists()) == (
        "waiting",
        journal.author,
        False,
    )
    assert [each.filename for each in paper.deposit.draft.uploads] == ["final.txt"]
    published = libmgt.approve(acting(librarian), paper.deposit).current.record
    assert (published.title, published.container) == ("On Grey Herons", "Sample Letters")
    history = [
        (e.event.kind, e.who) for e in Sight(Standings(acting(journal.chief)), paper).events()
    ]
    assert history == [
        *[("submit", "Ana Quill"), ("assign", "guest"), ("assign", ""), ("review", "Rex Reader")],
        *[("decide", "guest"), ("submit", "Ana Quill"), ("assign", ""), ("accept", "Rex Reader")],
        *[("review", "Rex Reader"), ("decide", "guest")],
    ]


def test_nobody_reviews_or_edits_their_own_paper(journal):
    creators = (Name("Quill", "Ana"), Name("Núñez", "José María"), Name("Lind", "Bo"))
    journal.chief.full_name = "Bo Lind"
    journal.chief.save()
    paper = send_paper(
        journal.author, journal.issue, creators=creators, addresses=["co@example.org"]
    )
    authors = (
        journal.author,
        user("jn", full_name="J. Nunez"),
        user("co"),
        person_called("Co+x@example.org"),
        person_called("a@b.example", "Quill, Ana"),
    )
    for person, role in itertools.product(authors, ("Reviewer", "Resource Editor")):
        with pytest.raises(Invalid, match="is an author"):
            appoint(person, paper, role)
    appoint(user("other", full_name="Pedro Núñez"), paper, "Reviewer")
    User.objects.filter(username="chief").update(full_name="Someone Else")
    with pytest.raises(NotFound):
        find_paper(Standings(acting(journal.chief)), paper.pk)
    forwarded = appoint(person_called("new@guests.example"), paper, "Reviewer")
    for who in (journal.author, authors[1]):
        with pytest.raises(NotAllowed, match="their own paper"):
            actions.accept(acting(who), forwarded)
    assert forwarded.state == "declined"


def test_a_reviewer_who_becomes_an_author_is_not_asked_again(journal):
    send_review(journal.reviewer, journal.paper)
    journal.decide("resubmit")
    send_paper(
        journal.author, journal.paper, creators=(Name("Quill", "Ana"), Name("Reader", "Rex"))
    )
    assert tasks(journal.reviewer) == []


@pytest.mark.parametrize("answer", ["join", "decline", "register"])
def test_someone_without_an_account_answers_by_the_link(client, journal, answer):
    asked = appoint(
        person_called("New@example.org", "Nia New"), journal.paper, "Reviewer", by=journal.guest
    )
    link = re.search(r"/review/invitations/\S+", letters()[0][1])[0]
    page = client.get(link)
    assert all(
        each in text_of(page)
        for each in ("On Herons", "They wade.", "Guest Editor", "Managing Editor")
    )
    assert (
        client.get(link[:-1]).status_code
        == client.get(journal.paper.get_absolute_url() + "files/1").status_code
        == 404
    )
    if answer == "decline":
        submit(client, page, "Decline", reason="Ask Zed")
        assert "Ask Zed" in dict(letters())["guest"]
    elif answer == "join":
        assert "too short" in text_of(submit(client, page, "Accept", username="nia", password="x"))
        assert "Write your review" in text_of(
            submit(client, page, "Accept", username="nia", password="a sample password")
        )
    else:
        newcomer = user("new")
        assert tasks(newcomer) == ["Answer an invitation: Reviewer"]
        client.force_login(newcomer)
        submit(client, client.get(link), "Accept")
    asked.refresh_from_db()
    assert asked.state == ("declined" if answer == "decline" else "accepted")
    assert "On Herons" not in text_of(client.get(link))


def test_a_link_does_not_open_an_invitation_that_is_for_an_account(journal):
    asked = appoint(user("kim"), journal.paper, "Reviewer", at_once=False)
    with pytest.raises(NotAllowed, match="another account"):
        actions.accept(acting(user("mallory")), asked)
    with pytest.raises(Invalid, match="asked already"):
        appoint(person_called("kim@example.org"), journal.paper, "Reviewer")


def test_a_sections_form_is_asked_for_and_its_answers_outlast_it(journal):
    form = ReviewForm.objects.create(name="Research")
    novelty = form.questions.create(label="Novelty")
    actions.change_section(SYSTEM, journal.top, "", "open", form)
    with pytest.raises(Invalid, match="still needs: Novelty"):
        send_review(journal.reviewer, journal.paper)
    with pytest.raises(Invalid, match="one of: 1, 2, 3, 4, 5"):
        actions.save_review(
            acting(journal.reviewer), journal.paper, Opinion(answers={novelty.pk: "9"})
        )
    send_review(journal.reviewer, journal.paper, answers={novelty.pk: "4"})
    novelty.delete()
    (answer,) = Sight(Standings(acting(journal.guest)), journal.paper).rounds[0].reviews[0].answers
    assert (answer.question, answer.value) == ("Novelty", "4")


def test_a_sections_status_binds_all_below_it(journal):
    actions.change_section(SYSTEM, journal.top, "", "underreview", None)
    with pytest.raises(Invalid, match="takes no new papers"):
        send_paper(journal.author, journal.issue)
    actions.change_section(SYSTEM, journal.top, "", "closed", None)
    with pytest.raises(Conflict, match="no more reviews"):
        send_review(journal.reviewer, journal.paper)


def test_reminders_come_before_and_after_a_deadline_once_each(journal, monkeypatch):
    today, reminded = timezone.localdate(), {}
    revised = send_paper(journal.author, journal.issue)
    actions.decide(SYSTEM, revised, "resubmit")
    letters()
    local = timezone.localdate
    for day in range(1, 60):
        monkeypatch.setattr(
            timezone,
            "localdate",
            lambda at=None, day=day: local(at) if at else today + datetime.timedelta(day),
        )
        reminding.send_reminders(), reminding.send_reminders()
        if logins := told():
            reminded[day] = logins
    assert reminded == {25: ["rex"], 29: ["guest", "rex"], 36: ["rex"], 43: ["rex"], 57: ["ana"]}
    assert tasks(journal.guest) == ["Chase a late review"]


def test_a_discarded_draft_leaves_no_file_and_a_withdrawal_frees_the_reviewers(journal):
    before, author = StoredFile.objects.count(), acting(journal.author)
    draft = actions.begin(author, journal.issue)
    actions.attach(author, draft, io.BytesIO(b"notes"), "notes.txt")
    with pytest.raises(NotFound):
        find_paper(Standings(SYSTEM), draft.pk)
    actions.withdraw(author, draft)
    assert StoredFile.objects.count() == before
    registry.delete_user(author, journal.author)
    assert (Paper.objects.get().status, tasks(journal.reviewer)) == ("withdrawn", [])


def test_a_rejection_can_be_taken_back(journal):
    journal.decide("rejected")
    actions.reopen(acting(journal.guest), journal.paper)
    appoint(journal.reviewer, journal.paper, "Reviewer")
    assert tasks(journal.reviewer) == ["Write a review"]
