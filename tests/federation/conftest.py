import pytest

from apps.index.mediation import mediator
from tests.support.federations import federate
from tests.support.shelves import publish, record, user


@pytest.fixture
def example(db):
    publish("Herons of the lake", name="a", under="lakeside", files={"a.txt": b"Reeds"})
    publish("Herons of the hill", name="b", under="hillside")
    publish("Herons of the sea", name="c", under="seaside")
    publish(record("Herons de la mer", languages=("fr",)), name="d", under="seaside")
    federate()


@pytest.fixture
def administrator(db):
    return user("sample-administrator", is_superuser=True, is_staff=True)


@pytest.fixture
def asked(monkeypatch):
    """The names of the indexes that have been searched."""
    names, ask_each = set(), mediator.ask_each

    def noting(calls, seconds):
        names.update(each.name for each in calls)
        return ask_each(calls, seconds)

    monkeypatch.setattr(mediator, "ask_each", noting)
    return names
