import pytest

from tests.support.shelves import publish, user, work


@pytest.fixture
def patron(client, db):
    publish("Old herons", name="old")
    work()
    client.force_login(made := user("sample-patron"))
    return made
