"""A list that did not all come never costs a record."""

import datetime

import pytest
from django.utils import timezone

from apps.core.errors import Invalid
from apps.harvest.actions import sources
from apps.registry.actors import SYSTEM
from tests.harvest.archive import envelope, error, page
from tests.harvest.steps import add, counts, harvest, titles

pytestmark = pytest.mark.django_db
ENDINGS = [error("noRecordsMatch"), envelope("<ListRecords/>")]


@pytest.mark.parametrize("ending", ENDINGS)
def test_the_rest_of_a_list_that_ends_early_comes_with_the_next_run(archive, ending):
    archive.fill(6)
    archive.script += [None, ending]
    run = harvest(source := add(archive))
    assert run.remarks == [
        "The source announced 6 records, and sent 2. The next run asks for them again."
    ]
    assert counts(harvest(source)) == {"created": 4, "unchanged": 2}


@pytest.mark.parametrize("ending", ENDINGS)
def test_a_list_that_ends_early_removes_nothing(archive, ending):
    archive.fill(6)
    harvest(source := add(archive))
    sources.start_over(SYSTEM, source)
    archive.script += [None, None, ending]
    assert counts(harvest(source)) == {"unchanged": 4}


def test_a_list_that_stays_short_removes_only_when_asked(archive):
    archive.fill(3)
    harvest(source := add(archive, ignores_dates=True))
    archive.script += [page("r0", "r1", size=3)] * 2
    assert counts(harvest(source)) == {"unchanged": 2}
    sources.start_over(SYSTEM, source)
    assert counts(harvest(source)) == {"unchanged": 2, "deleted": 1}


@pytest.mark.parametrize("is_again", [False, True])
@pytest.mark.parametrize("change", ["put", "delete"])
def test_a_change_between_two_pages_hides_no_other_record(archive, change, is_again):
    archive.fill(6)
    archive.deletions, source = "no", add(archive)
    if is_again:
        harvest(source)
        sources.start_over(SYSTEM, source)
    archive.script += [None, lambda handler: getattr(archive, change)("r0")]
    assert harvest(source).remarks == []
    assert set(titles()) >= {"r1", "r2", "r3", "r4", "r5"}


def test_a_response_date_in_the_future_hides_no_change(archive):
    now = timezone.now()
    archive.now = now + datetime.timedelta(hours=9)
    archive.fill(1)
    harvest(source := add(archive))
    assert now <= source.checkpoint <= timezone.now()


def test_a_mistyped_set_is_named_and_removes_nothing(archive):
    archive.sets = {"phys": "Physics", "empty": "Nothing yet"}
    archive.put("a", sets=["phys"])
    source = add(archive, sets=["phys", "empty"])
    assert harvest(source).state == "done"
    sources.change_source(SYSTEM, source, "", {"set_titles": {"pyhs": ""}})
    assert (harvest(source).message, titles()) == ("The source has no set 'pyhs'.", ["a"])


def test_a_mistyped_type_in_a_rule_is_refused(archive):
    with pytest.raises(Invalid, match="no type “datset”"):
        add(archive, rule="type:datset")
