import shutil

import pytest
from django.db import transaction

from apps.index import checkpoint, follower
from apps.index.engine import IndexUnavailable
from apps.registry.actors import SYSTEM
from apps.repository import actions
from apps.repository.changelog import Cursor
from tests.index.asking import found
from tests.support.shelves import publish, publish_many, record, work

pytestmark = pytest.mark.django_db


def test_the_index_follows_corrections():
    document = publish("Herons", name="a")
    work()
    actions.correct(SYSTEM, document, record("Egrets"))
    assert follower.pending() == 1
    work()
    assert (found("herons"), found("egrets"), follower.pending()) == ([], ["a"], 0)


def test_text_that_is_read_after_publication_counts_as_pending_and_then_arrives():
    publish(name="a", files={"a.txt": b"heron"})
    follower.catch_up()
    assert (found("heron"), follower.pending()) == ([], 1)
    work()
    assert (found("heron"), follower.pending()) == (["a"], 0)


def first_of(folder, *patterns):
    """Each engine has its own files."""
    return next(file for pattern in patterns for file in folder.glob(pattern))


@pytest.mark.parametrize(
    "damage",
    [
        shutil.rmtree,
        lambda folder: first_of(folder, "meta.json", "*.toc").write_text("{"),
        lambda folder: (folder / "checkpoint.json").write_text(""),
        lambda folder: first_of(folder, "*.term", "*.seg").unlink(),
    ],
)
def test_a_lost_or_damaged_index_is_rebuilt(settings, damage):
    publish(name="a")
    work()
    damage(settings.INDEX_FOLDER)
    with pytest.raises(IndexUnavailable):
        found("report")
    assert follower.pending() == 1
    work()
    assert found("report") == ["a"]


def test_an_index_of_an_older_layout_is_rebuilt(monkeypatch):
    publish()
    work()
    monkeypatch.setattr(checkpoint, "LAYOUT", checkpoint.LAYOUT + 1)
    assert follower.pending() == 1


def test_an_index_of_another_database_is_thrown_away():
    with transaction.atomic():
        publish("Herons")
        work()
        transaction.set_rollback(True)
    publish("Egrets", name="a")
    work()
    assert checkpoint.load().cursor == Cursor.at_end()
    assert found("", limit=5) == ["a"]


def test_a_crash_before_the_checkpoint_doubles_nothing(monkeypatch):
    monkeypatch.setattr(follower, "CHANGES_PER_COMMIT", 2)
    publish_many(5)
    work()
    checkpoint.save(Cursor(), is_complete=True)
    work()
    assert len(found("report")) == 5


def test_a_rebuild_under_way_gives_no_answer_rather_than_a_part_of_one(monkeypatch):
    monkeypatch.setattr(follower, "CHANGES_PER_COMMIT", 2)
    publish_many(5)
    seen = []

    def look():
        try:
            seen.append(len(found("report")))
        except IndexUnavailable:
            seen.append(None)

    follower.catch_up(on_progress=look)
    assert seen == [None, None, 5, 5]


def test_a_second_follower_leaves_the_work_to_the_first():
    publish()
    with follower._sole_writer(wait=True):
        follower.catch_up()
    assert follower.pending() == 1


def test_the_old_index_answers_and_stays_current_while_a_new_one_is_built(monkeypatch, settings):
    monkeypatch.setattr(follower, "CHANGES_PER_COMMIT", 2)
    publish_many(5)
    work()
    (settings.INDEX_FOLDER / "of-the-old").touch()
    seen = []

    def look(done):
        if not seen:
            publish()
            work()
        seen.append(len(found("report")))

    follower.rebuild(on_progress=look)
    assert (set(seen), len(found("report")), follower.pending()) == ({6}, 6, 0)
    assert not list(settings.INDEX_FOLDER.parent.glob("*/of-the-old"))
