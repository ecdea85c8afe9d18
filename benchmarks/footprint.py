"""The memory of a library at rest, and the time that it takes to start."""

import time

from benchmarks.table import row

REST_SECONDS = 150  # by then the worker's processes have ended, or made way for fresh ones


def of_memory(library, when):
    time.sleep(REST_SECONDS)
    row(f"memory at rest (PSS), {when}", "", f"{library.megabytes():.0f} MB", "", "500 MB")


def of_restart(library):
    library.stop()
    start = time.perf_counter()
    library.start()
    assert library.search("translation")
    seconds = time.perf_counter() - start
    row("a restart, until it answers a search", "", f"{seconds:.1f} s", "", "5 s")
