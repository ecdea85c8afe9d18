import pytest
from django.test import Client

from tests.support.shelves import user


@pytest.fixture
def admin(db):
    client = Client()
    client.force_login(user("sample-admin", is_superuser=True, is_staff=True))
    return client
