import pytest

from tests.support import shelves


@pytest.fixture
def reader(db):
    return shelves.user("sample-reader")


@pytest.fixture
def browser(client, reader):
    """A client with the reader's cookie, and no credentials."""
    client.force_login(reader)
    return client
