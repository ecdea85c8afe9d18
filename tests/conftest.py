import gc
import shutil
from contextlib import suppress

import hypothesis
import pytest
from django.conf import settings as django_settings
from django.core.cache import cache
from haystack import connections
from redis import RedisError

from opendlib.embedded.services import Services
from opendlib.environment import ENGINES
from tests.support import shelves
from tests.support.libraries import Library
from tests.support.templates import Templates

hypothesis.settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(hypothesis.HealthCheck),
)
hypothesis.settings.load_profile("seeded")
SLOWEST = ("tests/project/", "tests/browser/", "tests/conformance/", "test_live", "tests/api/")


def pytest_collection_modifyitems(items):
    """The long files go first, so that the workers end together."""
    items.sort(key=lambda item: not any(each in item.nodeid for each in SLOWEST))
    gc.freeze()  # or every collection would walk all the code that has been imported
    gc.set_threshold(50_000)


@pytest.fixture(scope="session")
def django_db_modify_db_settings():
    """pytest-django asks for this just before it creates the test database."""
    with Services(django_settings.DATA_FOLDER).held():
        yield


@pytest.fixture(autouse=True)
def _fresh_start(settings):
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
    settings.EMAIL_BACKEND = "apps.registry.mail.Outbox"  # Django's test set-up replaces it
    for folder in (settings.INDEX_FOLDER, settings.INSTANCES_FOLDER):
        shutil.rmtree(folder, ignore_errors=True)
    settings.UNFEDERATED_SECONDS = 3600  # or the number of queries would depend on the clock
    with suppress(RedisError):  # it runs only once a test has needed the database
        cache.clear()


@pytest.fixture
def librarian(db):
    return shelves.user("sample-librarian", "librarian")


@pytest.fixture
def desk(client, librarian):
    """A client that is signed in as a librarian of the authority `sample`."""
    client.force_login(librarian)
    return client


@pytest.fixture(scope="session")
def templates(tmp_path_factory):
    return Templates(tmp_path_factory)


@pytest.fixture
def library(templates, tmp_path):
    """An empty library that is not running, in a path with a space in it."""
    yield (empty := templates.empty(tmp_path / "the data"))
    empty.kill_everything()


@pytest.fixture
def new_library(tmp_path):
    """One whose folder does not exist yet."""
    yield (new := Library(tmp_path / "the new data"))
    new.kill_everything()


@pytest.fixture(params=ENGINES)
def engine(request, monkeypatch):
    """The test runs on each search engine."""
    for options in connections.connections_info.values():
        monkeypatch.setitem(options, "ENGINE", ENGINES[request.param])
    vars(connections.thread_local).clear()
    yield request.param
    vars(connections.thread_local).clear()
