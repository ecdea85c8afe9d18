"""Many clients on mixed pages, none of which pauses, while an import runs."""

import http.client
import random
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from statistics import median, quantiles
from urllib.parse import quote, urlsplit

from benchmarks.scale import handles_in
from benchmarks.table import row

CLIENTS, SECONDS = 50, 60


def measure(library, file, corpus, queries):
    paths = [
        *(f"/search?q={quote(each)}" for each in queries),
        *(f"/documents/{each}/" for each in handles_in(corpus, len(queries))),
        *(f"/browse/author?from={each[:2]}" for each in queries[:100]),
        *["/", "/collections/corpus/", "/api/v1/documents"] * 30,
    ]
    importing = library.spawn("import", file, "--authority", "more", stdout=subprocess.DEVNULL)
    deadline = time.monotonic() + SECONDS

    def client(seed):
        chance, times = random.Random(seed), []
        while time.monotonic() < deadline:
            times.append(_seconds_for(library.url, chance.choice(paths)))
        return times

    with ThreadPoolExecutor(CLIENTS) as threads:
        outcomes = [each for times in threads.map(client, range(CLIENTS)) for each in times]
    assert importing.poll() is None, "The import ended first."
    importing.kill(), importing.wait()
    times = list(filter(None, outcomes))
    row("errors", "", f"{len(outcomes) - len(times)} of {len(outcomes):,}", "", "none")
    row(
        "median, and 95th percentile",
        "",
        f"{median(times):.2f} s, {quantiles(times, n=20)[-1]:.2f} s",
        "",
        "",
    )


def _seconds_for(url, path):
    """None for an error."""
    start, connection = (
        time.perf_counter(),
        http.client.HTTPConnection(urlsplit(url).netloc, timeout=60),
    )
    try:
        connection.request("GET", path)
        (response := connection.getresponse()).read()
        return time.perf_counter() - start if response.status == 200 else None
    except (OSError, http.client.HTTPException):
        return None
    finally:
        connection.close()
