"""The memory of a library at rest, and the time that it takes to start."""

import time

from benchmarks.table import row

REST_SECONDS = 45  # the worker's spare processes end after 30


def measure(library):
    time.sleep(REST_SECONDS)
    row(
        "memory at rest, after all of the above (PSS)",
        "",
        f"{library.megabytes():.0f} MB",
        "",
        "500 MB",
    )
    library.stop()
    start = time.perf_counter()
    library.start()
    assert library.search("translation")
    row(
        "a restart, until it answers a search",
        "",
        f"{time.perf_counter() - start:.1f} s",
        "",
        "5 s",
    )
    time.sleep(REST_SECONDS)
    row("memory at rest, after that (PSS)", "", f"{library.megabytes():.0f} MB", "", "500 MB")
