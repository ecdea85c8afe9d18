import types

import pytest

from apps.harvest import fetching
from tests.harvest.archive import Archive


@pytest.fixture
def new_archive():
    made = []
    yield lambda: made.append(Archive()) or made[-1]
    for each in made:
        each.close()


@pytest.fixture
def archive(new_archive):
    return new_archive()


@pytest.fixture(autouse=True)
def sleeps(monkeypatch):
    """The harvester's waits, on a clock that only they advance."""
    slept = []
    clock = types.SimpleNamespace(sleep=slept.append, monotonic=lambda: sum(slept))
    monkeypatch.setattr(fetching, "time", clock)
    return slept
