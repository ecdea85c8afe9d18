"""python -m benchmarks.faults [ROUNDS [SEED]]: it fails if anything is lost or doubled."""

import sys
import tempfile
import time

from benchmarks.table import row
from tests.support.faults import Ordeal
from tests.support.libraries import Library


def main(rounds=100, seed=2):
    with tempfile.TemporaryDirectory() as scratch, Library(f"{scratch}/data").serving() as library:
        start = time.perf_counter()
        (ordeal := Ordeal(library, seed)).run(rounds)
        counts = map(len, (ordeal.deposited, ordeal.imported, ordeal.harvested, ordeal.told))
        row("faults", "deposited", "imported", "harvested", "told to a harvester", "time")
        row(*["---"] * 6)
        row(str(rounds), *(f"{each:,}" for each in counts), f"{time.perf_counter() - start:.0f} s")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
