import pytest
from django.test import Client

from tests.support.shelves import user


@pytest.fixture
def site(db):
    """A client that is signed in as an author, who is not staff."""
    client = Client()
    client.force_login(user("sample-author", "submitter"))
    return client
