import pytest
from haystack import connections

from opendlib.environment import ENGINES


@pytest.fixture(params=ENGINES, autouse=True)
def engine(request, monkeypatch):
    """Every test of this folder runs on each engine."""
    for options in connections.connections_info.values():
        monkeypatch.setitem(options, "ENGINE", ENGINES[request.param])
    vars(connections.thread_local).clear()
    yield request.param
    vars(connections.thread_local).clear()
