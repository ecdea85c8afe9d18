import shutil

import hypothesis
import pytest
from django.conf import settings as django_settings

from opendlib.embedded.services import Services
from tests.support import shelves
from tests.support.libraries import Library

hypothesis.settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(hypothesis.HealthCheck),
)
hypothesis.settings.load_profile("seeded")


@pytest.fixture(scope="session")
def django_db_modify_db_settings():
    """pytest-django asks for this just before it creates the test database."""
    with Services(django_settings.DATA_FOLDER).held():
        yield


@pytest.fixture(autouse=True)
def _fresh_index_and_quick_passwords(settings):
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
    shutil.rmtree(settings.INDEX_FOLDER, ignore_errors=True)


@pytest.fixture
def librarian(db):
    return shelves.user("sample-librarian", "librarian")


@pytest.fixture
def desk(client, librarian):
    """A client that is signed in as a librarian of the authority `sample`."""
    client.force_login(librarian)
    return client


@pytest.fixture
def library(tmp_path):
    """A library that has never been started, in a path with a space in it."""
    new = Library(tmp_path / "the data")
    yield new
    new.kill_everything()
