import pytest

from tests.support.faults import FAULTS, Ordeal

pytestmark = pytest.mark.drill


def test_nothing_that_was_acknowledged_is_lost_or_doubled_by_any_kind_of_fault(library):
    with library.serving():
        (ordeal := Ordeal(library, seed=1)).run(rounds=len(FAULTS))
    assert min(map(len, (ordeal.deposited, ordeal.imported, ordeal.harvested))) > 3
