import datetime

import pytest
from msgspec import structs

from apps.annotation import actions, queries
from apps.annotation.actions import limits
from apps.annotation.kinds import Kind
from apps.annotation.models import Annotation
from apps.annotation.notes import Note, Pointer
from apps.core.errors import Conflict, Invalid, NotAllowed, NotFound, Throttled
from apps.registry import actions as registry
from apps.registry.actors import STRANGER, SYSTEM
from apps.repository import actions as repository
from apps.repository.access import CLOSED, OPEN, Access
from apps.repository.drafts import view_of_file
from tests.support.community import acting, group, note
from tests.support.shelves import draft, letters, publish, upload, user


def seen_by(who):
    actor = acting(who) if who else STRANGER
    return sorted(each.text for each in queries.annotations_for(actor))


def outline(who, target):
    turns = queries.discussion_of(acting(who) if who else STRANGER, target)
    return [(None if each.is_gap else each.annotation.text, each.level) for each in turns]


def test_each_is_read_by_its_audience_and_a_private_one_not_even_by_an_administrator(
    paper, ana, ben, admin_user, librarian
):
    club = group("club", ana, ben)
    note(ana, paper, "all")
    note(ana, paper, "club", audience=Access.for_groups([club.pk]))
    note(ana, paper, "mine", audience=None)
    assert (seen_by(ana), seen_by(ben)) == (["all", "club", "mine"], ["all", "club"])
    assert seen_by(None) == seen_by(admin_user) == seen_by(librarian) == ["all"]
    club.members.remove(ben)
    assert seen_by(ben) == ["all"]
    with pytest.raises(NotAllowed, match="groups that you are in"):
        note(ben, paper, audience=Access.for_groups([club.pk]))


def test_it_follows_its_document_and_its_author_keeps_it(paper, ana, librarian):
    note(ana, paper, "all")
    repository.change_access(SYSTEM, paper, CLOSED)
    assert (seen_by(None), seen_by(librarian), seen_by(ana)) == ([], ["all"], ["all"])
    assert not queries.annotations_for(acting(ana)).get().is_in_reach
    with pytest.raises(NotFound):
        note(ana, paper)


def test_one_on_a_closed_part_and_a_passage_of_a_closed_file_follow_the_file(ana, librarian):
    def view(name, access, *parts):
        return structs.replace(
            view_of_file(1, upload(f"{name}.txt", name.encode()), access), name=name, parts=parts
        )

    embargo = Access(opens_on=datetime.date(2999, 1, 1))
    book = publish(views=(view("late", embargo, view("inner", OPEN)), view("later", OPEN)))
    for part in ("", "late", "late;inner", "later"):
        note(librarian, book, f"on {part}", part, quote="kingfisher")
    found = {each.text: each.open_quote for each in queries.annotations_for(acting(ana))}
    assert found == {"on": "", "on later": "kingfisher"}
    hits = queries.having_words(queries.annotations_for(STRANGER), "kingfishers")
    assert [each.text for each in hits] == ["on later"]
    assert (
        queries.having_words(queries.annotations_for(acting(librarian)), "kingfisher").count() == 4
    )
    with pytest.raises(NotFound):
        note(ana, book, part="late")


def test_it_stays_with_its_version(paper, ana):
    first = note(ana, paper)
    repository.add_version(SYSTEM, paper, draft("On Herons, again"))
    second = note(ana, paper)
    assert [e.version.number for e in (first, note(ana, first), second)] == [1, 1, 2]
    repository.withdraw(SYSTEM, paper, "Wrong", number=2)
    with pytest.raises(Invalid, match="withdrawn"):
        actions.annotate(acting(ana), second.version, Note("Late"))


def test_when_a_record_is_erased_only_its_author_keeps_an_annotation(paper, ana, ben):
    note(ana, paper, "all")
    note(ben, publish("Other"), "links", links=(Pointer("refers to", paper.handle),))
    repository.retract_all(SYSTEM, [paper.pk], "Mistake")
    assert (seen_by(None), seen_by(ana)) == (["links"], ["all", "links"])
    assert not queries.linking_to(STRANGER, paper).exists()


def test_a_deleted_one_leaves_a_gap_only_while_it_holds_replies(paper, ana, ben):
    first = note(ana, paper, "first")
    answer = note(ben, first, "answer")
    deeper = note(ana, answer, "deeper")
    note(ben, first, "aside", audience=CLOSED)
    assert outline(ben, paper) == [("first", 0), ("answer", 1), ("deeper", 2), ("aside", 1)]
    actions.delete(acting(ana), first)
    actions.delete(acting(ben), answer)
    assert outline(None, paper) == [(None, 0), (None, 1), ("deeper", 2)]
    actions.delete(acting(ana), deeper)
    assert outline(None, paper) == []
    assert not Annotation.objects.exclude(text="aside").exclude(text="", terms=[]).exists()


def test_a_very_deep_discussion_can_be_read(paper, ana, monkeypatch):
    last = first = note(ana, paper)
    copies = {"document": paper, "version": first.version, "root": first, "readers": first.readers}
    for _ in range(1100):
        last = Annotation.objects.create(
            parent=last, created_at=first.created_at, changed_at=first.created_at, **copies
        )
    assert outline(None, paper)[-1] == ("", 1100)


def test_no_reply_reaches_more_readers_than_it_was_written_for(paper, ana, ben):
    audience = Access.for_groups([group("club", ana, ben).pk])
    first = note(ana, paper, "first", audience=audience)
    note(ana, first, "own")
    with pytest.raises(Invalid, match="readers of what it answers"):
        note(ben, first, audience=OPEN)
    stale = Annotation.objects.get(pk=first.pk)
    actions.edit(acting(ana), first, Note("first", audience=OPEN))
    assert seen_by(None) == ["first", "own"]
    with pytest.raises(Conflict, match="has just changed"):
        note(ben, stale, "for the club")
    note(ben, first, "answer")
    with pytest.raises(Invalid, match="Others have replied"):
        actions.edit(acting(ana), first, Note("first", audience=CLOSED))


def test_only_its_author_changes_it_and_not_from_a_stale_page(paper, ana, ben, admin_user):
    made = note(ana, paper)
    for other in (ben, admin_user):
        with pytest.raises(NotAllowed):
            actions.edit(acting(other), made, Note("Theirs"))
        with pytest.raises(NotAllowed):
            actions.delete(acting(other), made)
    actions.edit(acting(ana), made, Note("Second"), revision=1)
    with pytest.raises(Conflict):
        actions.edit(acting(ana), made, Note("Third"), revision=1)
    assert seen_by(None) == ["Second"]


def test_a_link_is_seen_from_both_ends_but_never_names_what_is_closed(paper, ana, librarian):
    other, closed, remark = publish("Other"), publish("Closed", access=CLOSED), note(ana, paper)
    values = (
        f"http://127.0.0.1:8000{other.get_absolute_url()}",
        closed.handle,
        remark.handle,
        "doi:10.1000/x",
    )
    made = note(librarian, paper, links=tuple(Pointer("agrees with", each) for each in values))
    shown = queries.find_annotation(STRANGER, made.handle).open_links
    assert [each.value for each in shown] == [
        other.handle,
        remark.handle,
        "https://doi.org/10.1000/x",
    ]
    assert (
        list(queries.linking_to(STRANGER, other))
        == list(queries.linking_to(STRANGER, remark))
        == [made]
    )
    for value in (closed.handle, "javascript:alert(1)"):
        with pytest.raises(Invalid, match="neither a handle"):
            note(ana, paper, links=(Pointer("explains", value),))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Málaga's herons", "malaga heron"),
        ("数字图书馆研究", "图书馆"),
        ("To be or not", "to be"),
        ("C++ (2nd ed.)", '"C++ ('),
    ],
)
def test_it_is_found_as_the_catalogue_would_find_it(paper, ana, text, words):
    made, _other = note(ana, paper, text), note(ana, paper, "Nothing alike")
    assert list(queries.having_words(queries.annotations_for(STRANGER), words)) == [made]


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"text": " \0\u200b"}, "empty"),
        ({"text": "x" * 20_001}, "over 20000"),
        ({"page": 10**10}, "no page"),
        ({"subjects": tuple(map(str, range(21)))}, "at most 20"),
    ],
)
def test_what_cannot_be_kept_is_refused_with_the_cause(paper, ana, fields, cause):
    with pytest.raises(Invalid, match=cause):
        note(ana, paper, **fields)
    assert not Annotation.objects.exists()


def test_posting_is_limited_for_each_person_and_deleting_does_not_help(
    paper, ana, ben, monkeypatch
):
    monkeypatch.setitem(limits.MOST_WITHIN_SECONDS, 60, 2)
    for _ in range(2):
        actions.delete(acting(ana), note(ana, paper, kind=Kind.QUESTION))
    with pytest.raises(Throttled) as refusal:
        note(ana, paper)
    assert 0 < refusal.value.retry_after <= 61
    note(ben, paper)


def test_a_reported_one_is_removed_and_restored_by_its_own_librarians(paper, ana, ben, librarian):
    rude = note(ana, paper, "rude", audience=Access.for_groups([group("club", ana, ben).pk]))
    report = actions.report(acting(ben), rude, "It is rude")
    assert actions.report(acting(ben), rude, "Again") == report
    assert [login for login, _ in letters()] == ["sample-librarian"]
    actions.edit(acting(ana), rude, Note("polite"))
    outsider = user("outsider", "librarian", of="other")
    assert not queries.reports_for(acting(outsider)).exists()
    with pytest.raises(NotAllowed):
        actions.decide(acting(outsider), report, remove=True)
    assert queries.reports_for(acting(librarian)).get().seen == "rude"
    actions.decide(acting(librarian), report, remove=True, message="Be kind.")
    ((login, letter),) = letters()
    assert (login, "Be kind." in letter, "Ben" in letter) == ("ana", True, False)
    assert (seen_by(ben), seen_by(ana)) == ([], ["polite"])
    with pytest.raises(NotAllowed, match="removed"):
        actions.edit(acting(ana), rude, Note("back"))
    actions.decide(acting(librarian), report, remove=False)
    assert seen_by(ben) == ["polite"]


def test_whoever_leaves_takes_their_words_along(paper, ana, ben):
    note(ben, note(ana, paper, "first"), "answer")
    registry.delete_user(acting(ana), ana)
    assert outline(None, paper) == [(None, 0), ("answer", 1)]
