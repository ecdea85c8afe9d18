import time

import pytest

from tests.support.concurrency import uncommitted
from tests.support.shelves import authority, publish


@pytest.mark.django_db(transaction=True)
def test_an_import_that_commits_after_a_harvest_is_in_the_next_one(oai):
    authority()
    with uncommitted(lambda: publish(name="slow")):
        time.sleep(1.1)  # datestamps are in seconds: let the clock pass the record's
        during = oai.first_page()
    assert during.error == "noRecordsMatch"
    assert oai.harvest(from_=during.one("//o:responseDate/text()")) == ["sample/slow"]


@pytest.mark.django_db(transaction=True)
def test_with_no_import_under_way_the_next_harvest_repeats_nothing(oai):
    publish()
    time.sleep(1.1)
    last_visit = oai.first_page().one("//o:responseDate/text()")
    assert oai.first_page(from_=last_visit).error == "noRecordsMatch"
