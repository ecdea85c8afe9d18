import pytest

from apps.core.errors import Conflict, Invalid, NotAllowed
from apps.libmgt import actions
from apps.libmgt.models import Request
from apps.registry.actors import STRANGER
from apps.repository.models import Change, Document
from tests.support.concurrency import in_background, someone_is_waiting, uncommitted
from tests.support.libraries import eventually
from tests.support.shelves import actor, authority, draft, publish

pytestmark = pytest.mark.django_db


@pytest.fixture
def keeper():
    return actor("sample-librarian", "librarian")


def test_a_deposit_is_no_document_until_it_is_approved(keeper):
    author = actor("sample-author", "submitter")
    request = actions.submit(author, authority(), draft("Soil", files={"a.txt": b"words"}))
    assert not Document.objects.exists()
    assert request.files.count() == 1
    document = actions.approve(keeper, request)
    assert (document.title, document.owner_id) == ("Soil", author.user_id)
    assert Change.objects.get().user_id == keeper.user_id
    assert [(step.kind, step.user_id) for step in request.steps.all()] == [
        ("submitted", author.user_id),
        ("approved", keeper.user_id),
    ]


def test_each_step_needs_its_right(keeper):
    author, other = actor("sample-author", "submitter"), actor("sample-other", "submitter")
    outsider = actor("sample-outsider", "librarian", of="other")
    request = actions.submit(author, authority(), draft())
    for refused in (
        lambda: actions.submit(STRANGER, authority(), draft()),
        lambda: actions.submit(outsider, authority(), draft()),
        lambda: actions.submit_version(author, publish(), draft()),
        lambda: actions.revise(other, request, draft()),
        lambda: actions.approve(author, request),
        lambda: actions.approve(outsider, request),
        lambda: actions.reject(outsider, request, "No"),
    ):
        with pytest.raises(NotAllowed):
            refused()
    can_see = [
        Request.objects.visible_to(who).exists() for who in (author, keeper, other, STRANGER)
    ]
    assert can_see == [True, True, False, False]


def test_a_rejected_deposit_can_be_mended_but_not_approved_as_it_is(keeper):
    request = actions.submit(keeper, authority(), draft("Soli"))
    with pytest.raises(Invalid, match="reason"):
        actions.reject(keeper, request, " ")
    actions.reject(keeper, request, "A typo")
    with pytest.raises(Conflict, match="already been rejected"):
        actions.approve(keeper, request)
    actions.revise(keeper, request, draft("Soil"))
    assert actions.approve(keeper, request).title == "Soil"


def test_what_was_changed_after_it_was_read_is_not_approved(keeper):
    request = actions.submit(keeper, authority(), draft("As read"))
    actions.revise(keeper, request, draft("Swapped"))
    with pytest.raises(Conflict, match="changed"):
        actions.approve(keeper, request, revision=1)


@pytest.mark.django_db(transaction=True)
def test_of_two_librarians_who_approve_at_once_one_wins(keeper):
    actions.submit(keeper, authority(), draft())
    first, second = Request.objects.get(), Request.objects.get()
    with uncommitted(lambda: actions.approve(keeper, first)):
        loser = in_background(lambda: actions.approve(keeper, second))
        eventually(lambda: someone_is_waiting() or loser.done())
    with pytest.raises(Conflict):
        loser.result()
    assert Document.objects.count() == 1
