import pytest

from tests.support.shelves import publish, user


@pytest.fixture
def paper(db):
    return publish("On Herons", name="herons", files={"a.txt": b"one", "b.txt": b"two"})


@pytest.fixture
def ana(db):
    return user("ana", full_name="Ana Sample")


@pytest.fixture
def ben(db):
    return user("ben", full_name="Ben Sample")
