import datetime
import io

import pytest

from apps.core.errors import NotAllowed
from apps.registry.actors import STRANGER, SYSTEM, actor_for
from apps.registry.models import Group
from apps.repository import actions
from apps.repository.access import CLOSED, MEMBERS, OPEN, Access, may_read, strictest
from apps.repository.drafts import Draft
from apps.repository.models import Document, Set
from tests.index.asking import found
from tests.support.shelves import actor, authority, draft, publish, record, user, work

DAY = datetime.date(2999, 1, 1)


def test_the_object_check_the_filter_and_the_index_agree(db):
    group = Group.objects.create(name="geologists")
    owner = user("sample-owner")
    accesses = {
        "open": OPEN,
        "members": MEMBERS,
        "group": Access.for_groups([group.pk]),
        "embargoed": Access(opens_on=DAY),
        "closed": CLOSED,
    }
    documents = [publish(name=name, access=each, owner=owner) for name, each in accesses.items()]
    work()
    expected = [
        (STRANGER, {"open"}),
        (actor("sample-inactive", "librarian", is_active=False), {"open"}),
        (actor("sample-patron"), {"open", "members"}),
        (actor("sample-submitter", "submitter"), {"open", "members"}),
        (actor("sample-outsider", "librarian", of="other"), {"open", "members"}),
        (actor("sample-geologist", groups=[group]), {"open", "members", "group"}),
        (actor_for(owner), set(accesses)),
        (actor("sample-librarian", "librarian"), set(accesses)),
        (SYSTEM, set(accesses)),
    ]
    for who, names in expected:
        handles = {f"sample/{name}" for name in names}
        assert {d.handle for d in documents if may_read(who, d, d.readers)} == handles
        assert {d.handle for d in Document.objects.visible_to(who)} == handles
        assert set(found("report", who)) == names


def test_a_document_is_closed_unless_it_is_opened(db):
    actions.publish(SYSTEM, authority(), actions.NewDocument(Draft(record())))
    assert not Document.objects.visible_to(actor("sample-patron")).exists()


def test_an_embargo_that_is_over_is_none(db):
    assert publish(access=Access(opens_on=datetime.date(2001, 1, 1))).is_public


@pytest.mark.parametrize(
    ("accesses", "expected"),
    [
        ([], OPEN),
        ([OPEN, Access(opens_on=DAY)], Access(opens_on=DAY)),
        ([MEMBERS, Access.for_groups([1], DAY)], Access.for_groups([1])),
        ([Access.for_groups([1, 2]), Access.for_groups([2, 3])], Access.for_groups([2])),
    ],
)
def test_the_strictest_access_opens_nothing_new(accesses, expected):
    assert strictest(accesses) == expected


@pytest.mark.parametrize(
    "action",
    [
        lambda who, d: actions.publish(who, d.authority, actions.NewDocument(draft())),
        lambda who, d: actions.add_version(who, d, draft()),
        lambda who, d: actions.correct(who, d, record("Changed")),
        lambda who, d: actions.change_sets(who, d, []),
        lambda who, d: actions.change_access(who, d, CLOSED),
        lambda who, d: actions.withdraw(who, d, "Because"),
    ],
)
def test_only_its_own_librarians_change_a_document(db, action):
    document = publish()
    submitter = actor("sample-submitter", "submitter")
    for who in (STRANGER, submitter, actor("sample-outsider", "librarian", of="other")):
        with pytest.raises(NotAllowed):
            action(who, document)
    action(actor("sample-librarian", "librarian"), document)


def test_a_patron_can_store_no_file_and_make_no_set(db):
    patron = actor("sample-patron")
    with pytest.raises(NotAllowed):
        actions.store_file(patron, io.BytesIO(b"x"), "a.txt")
    with pytest.raises(NotAllowed):
        actions.save_set(patron, Set(title="Mine"))
