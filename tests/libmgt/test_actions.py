import pytest
from msgspec import structs

from apps.core.errors import Conflict, Invalid, NotAllowed
from apps.libmgt import actions
from apps.libmgt.changes import differences
from apps.libmgt.models import Request
from apps.libmgt.queries import likely_duplicates
from apps.metadata.record import Identifier
from apps.registry.actors import STRANGER, SYSTEM
from apps.repository import actions as repository
from apps.repository.access import CLOSED, OPEN
from apps.repository.drafts import Terms, Withdrawal
from apps.repository.models import Change, Document, StoredFile
from tests.support.concurrency import in_background, someone_is_waiting, uncommitted
from tests.support.libraries import eventually
from tests.support.shelves import actor, authority, draft, letters, publish, record, upload, work

pytestmark = pytest.mark.django_db


@pytest.fixture
def keeper():
    return actor("sample-librarian", "librarian")


@pytest.fixture
def author():
    return actor("sample-author", "submitter")


def published_by(author, *arguments, **options):
    return actions.approve(
        SYSTEM, actions.submit(author, authority(), draft(*arguments, **options))
    )


def redescribe(who, request, **changes):
    with actions.edit(who, request):
        request.draft = structs.replace(
            request.draft, record=structs.replace(request.draft.record, **changes)
        )


def test_each_step_is_mailed_and_recorded_with_who_took_it(keeper, author):
    request = actions.submit(author, authority(), draft("Soil", files={"a.txt": b"words"}))
    assert [login for login, _ in letters()] == ["sample-author", "sample-librarian"]
    actions.send_back(keeper, request, "Add the publisher")
    assert "Add the publisher" in letters()[0][1]
    redescribe(author, request, publisher="Sample Press")
    actions.send(author, request)
    assert not Document.objects.exists()
    document = actions.approve(keeper, request)
    assert document.get_absolute_url() in letters()[-1][1]
    assert (document.handle, document.owner_id) == (f"sample/{request.doc_id}", author.user_id)
    assert Change.objects.get().user_id == keeper.user_id
    assert [(step.kind, step.user.username[7:]) for step in request.steps.all()] == [
        ("submitted", "author"),
        ("returned", "librarian"),
        ("submitted", "author"),
        ("approved", "librarian"),
    ]


def test_each_step_needs_its_right(keeper, author):
    other, outsider = (
        actor("sample-other", "submitter"),
        actor("sample-outsider", "librarian", of="other"),
    )
    request = actions.submit(author, authority(), draft())
    for refused in (
        lambda: actions.submit(STRANGER, authority(), draft()),
        lambda: actions.submit(outsider, authority(), draft()),
        lambda: actions.submit_version(author, publish(), draft()),
        lambda: actions.ask_for_withdrawal(author, publish(), Withdrawal("Mine now")),
        lambda: actions.take_back(other, request),
        lambda: actions.discard(author, request),
        lambda: actions.approve(author, request),
        lambda: actions.approve(outsider, request),
        lambda: actions.send_back(outsider, request, "No"),
        lambda: actions.reject(outsider, request, "No"),
    ):
        with pytest.raises(NotAllowed):
            refused()
    for who in (author, other, outsider, STRANGER):
        with pytest.raises(Conflict):
            redescribe(who, request, publisher="Swapped while it waits")


def test_an_open_authority_takes_deposits_from_every_confirmed_user():
    opened = authority()
    opened.is_open = True
    opened.save()
    assert actions.submit(actor("sample-patron"), opened, draft()).state == "waiting"
    with pytest.raises(NotAllowed):
        actions.submit(actor("sample-unconfirmed", is_confirmed=False), opened, draft())


def test_a_draft_is_its_authors_alone(keeper, author):
    request = actions.submit(author, authority(), draft())
    assert Request.objects.visible_to(keeper).exists()
    actions.take_back(author, request)
    assert [Request.objects.visible_to(who).exists() for who in (author, keeper, STRANGER)] == [
        True,
        False,
        False,
    ]


@pytest.mark.parametrize("delete", [False, True])
def test_a_rejected_deposit_is_kept_or_deleted(keeper, author, delete):
    request = actions.submit(author, authority(), draft(files={"a.bin": b"x"}))
    with pytest.raises(Invalid, match="reason"):
        actions.reject(keeper, request, " ")
    actions.reject(keeper, request, "Out of scope", delete=delete)
    assert (StoredFile.objects.exists(), request.is_editable_by(author)) == (not delete, not delete)
    with pytest.raises(Conflict, match="Rejected"):
        actions.approve(keeper, request)


def test_what_was_changed_after_it_was_read_is_not_approved(keeper, author):
    request = actions.submit(author, authority(), draft("As read"))
    seen = request.revision
    actions.take_back(author, request)
    actions.attach(author, request, upload("swapped.txt", b"x"))
    actions.send(author, request)
    with pytest.raises(Conflict, match="changed"):
        actions.approve(keeper, request, revision=seen)


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize(
    "second_act", [actions.approve, lambda who, r: actions.reject(who, r, "No")]
)
def test_of_two_librarians_who_act_at_once_one_wins(keeper, second_act):
    actions.submit(keeper, authority(), draft())
    first, second = Request.objects.get(), Request.objects.get()
    with uncommitted(lambda: actions.approve(keeper, first)):
        loser = in_background(lambda: second_act(keeper, second))
        eventually(lambda: someone_is_waiting() or loser.done())
    with pytest.raises(Conflict):
        loser.result()
    assert (Document.objects.count(), Request.objects.get().state) == (1, "approved")


def test_a_new_version_keeps_the_files_that_it_does_not_replace_and_shows_what_changes(
    keeper, author
):
    document = published_by(author, "Soil and rain", files={"a.txt": b"one", "b.txt": b"same"})
    request = actions.begin_change(author, document, Request.Kind.VERSION)
    redescribe(author, request, titles=record("Soil and snow").titles)
    actions.attach(author, request, upload("a.txt", b"three"))
    actions.send(author, request)
    title, file = differences(request)
    assert title.pieces == [("same", "Soil and "), ("removed", "rain"), ("added", "snow")]
    assert (file.label, ("added", "(5 ") in file.pieces) == ("Part body", True)
    version = actions.approve(keeper, request).current
    assert [
        view.manifestations.get().items.get().file.size for view in version.views.order_by("path")
    ] == [5, 4]


@pytest.mark.parametrize("kind", [Request.Kind.VERSION, Request.Kind.CORRECTION])
def test_approval_does_not_undo_a_correction_made_while_it_waited(keeper, author, kind):
    document = published_by(author, "Soli")
    request = actions.begin_change(author, document, kind)
    redescribe(author, request, publisher="Sample Press")
    actions.send(author, request)
    repository.correct(keeper, document, record("Soil"))
    now = actions.approve(keeper, request).current
    assert (now.record.title, now.record.publisher) == ("Soil", "Sample Press")
    assert now.number == (2 if kind == Request.Kind.VERSION else 1)


def test_an_erased_record_does_not_live_on_in_its_requests(keeper, author):
    document = published_by(author, "Private name", files={"a.bin": b"x"})
    repository.add_version(SYSTEM, document, draft("Private names"))
    request = actions.ask_for_withdrawal(
        author, document, Withdrawal("Mine", delete=True, nosave=True)
    )
    with pytest.raises(Invalid, match="waiting already"):
        actions.ask_for_withdrawal(author, document, Withdrawal("Again"))
    assert Document.objects.get().is_public
    actions.approve(keeper, request)
    assert not Document.objects.published().exists()
    assert "Private" not in repr(list(Request.objects.values()))
    assert not StoredFile.objects.exists()


def test_likely_duplicates_are_found_by_file_doi_title_and_among_the_waiting(keeper, author):
    doi = (Identifier("doi", "10.1000/a"),)
    publish("Unrelated", name="file", files={"x.bin": b"same"})
    publish(record("Other", identifiers=doi), name="doi")
    publish("The erosion of soils in dry lands", name="title")
    publish("Soils of the world")
    work()
    deposit = draft(
        record("Erosion of soils in dry lands", identifiers=doi), files={"a.bin": b"same"}
    )
    request = actions.submit(author, authority(), deposit)
    actions.submit(author, authority(), deposit)
    assert [each.why for each in likely_duplicates(keeper, request)] == [
        "the same file",
        "the same DOI",
        "a similar title",
        "also waiting",
    ]


def test_a_version_keeps_the_files_and_terms_that_changed_while_it_waited():
    document = publish(files={"a.txt": b"a"})
    requests = [actions.begin_change(SYSTEM, document, Request.Kind.VERSION) for _ in range(2)]
    for request, name in zip(requests, ("b.txt", "c.txt"), strict=True):
        actions.attach(SYSTEM, request, upload(name, name.encode()))
        actions.send(SYSTEM, request)
    repository.change_terms(SYSTEM, document, document.current.views.get(), Terms(CLOSED))
    for request in requests:
        document = actions.approve(SYSTEM, request)
    assert [(v.name, v.display, v.access) for v in document.current.views.order_by("position")] == [
        ("body", "a.txt", CLOSED),
        ("body2", "b.txt", OPEN),
        ("body3", "c.txt", OPEN),
    ]
