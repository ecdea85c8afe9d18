import pytest

from apps.metadata.dates import Date
from apps.metadata.record import Name
from tests.support.shelves import publish, record, work


@pytest.fixture
def shelf(db):
    documents = {
        "old": publish(record("Soil", issued=Date(1990)), name="old", sets=["earth:soil"]),
        "new": publish(record("Soil again", creators=(Name("Pagano"),)), name="new"),
        "rain": publish("Rain", name="rain", under="other", files={"a.txt": b"soil"}),
    }
    work()
    return documents
