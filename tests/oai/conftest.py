import pytest

from tests.oai.harvester import Harvester


@pytest.fixture
def oai(client, db):
    return Harvester(client)
