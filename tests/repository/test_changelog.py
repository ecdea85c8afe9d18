import datetime

import pytest
from django.db import transaction

from apps.registry.actors import SYSTEM
from apps.repository import actions
from apps.repository.changelog import Cursor
from apps.repository.models import Change, Document
from tests.support.concurrency import in_background, someone_is_waiting, uncommitted
from tests.support.libraries import eventually
from tests.support.shelves import authority, publish, record


@pytest.mark.django_db(transaction=True)
def test_a_slow_transaction_is_never_overtaken():
    authority()
    with uncommitted(lambda: publish(name="slow")):
        quick = in_background(lambda: publish(name="quick"))
        eventually(lambda: someone_is_waiting() or quick.done())
        assert Cursor().read(10) == (set(), Cursor())
    quick.result()
    changes = Change.objects.order_by("pk")
    assert [change.document.handle for change in changes] == ["sample/slow", "sample/quick"]
    assert changes[0].at < changes[1].at


def test_a_change_and_its_entry_commit_together_or_not_at_all(db):
    with transaction.atomic():
        publish()
        assert Change.objects.count() == 1
        transaction.set_rollback(True)
    assert (Change.objects.count(), Document.objects.count()) == (0, 0)


def test_time_in_the_log_never_runs_backwards(db):
    document = publish()
    future = document.modified_at + datetime.timedelta(hours=1)
    Change.objects.update(at=future)  # as if the clock had since been set back
    actions.correct(SYSTEM, document, record("Later"))
    assert document.datestamp > future


def test_a_cursor_reads_each_entry_once(db):
    first, second, third = (publish().pk for _ in range(3))
    ids, cursor = Cursor().read(2)
    assert (ids, cursor.remaining()) == ({first, second}, 1)
    assert cursor.read(2) == ({third}, Cursor.at_end())
