"""python -m benchmarks.odl [CORPUS]: §7.5.3 and §7.5.4 of the thesis that specifies ODL."""

import http.client
import multiprocessing
import random
import statistics
import tempfile
import threading
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlencode, urlsplit

from benchmarks.commands import run
from benchmarks.corpus import named_corpus, read_items
from benchmarks.table import row
from tests.support.libraries import Library

SEARCHED, LISTED, CLIENTS, TIMES = 7163, 100, 50, 30
QUERIES = ("computer science testing", "machine learning", "experiments")  # the thesis's own
THESIS_SEARCH, THESIS_LOADED = 0.2, 1.8


def seconds_for(url, path, expected, **arguments):
    """On a new connection, as the thesis's wget had."""
    start, connection = time.perf_counter(), http.client.HTTPConnection(urlsplit(url).netloc)
    connection.request("GET", f"{path}?{urlencode({'metadataPrefix': 'oai_dc', **arguments})}")
    assert connection.getresponse().read().count(b"<record>") == expected
    connection.close()
    return time.perf_counter() - start


@contextmanager
def holding(lines):
    with tempfile.TemporaryDirectory() as scratch, Library(f"{scratch}/data").serving() as library:
        Path(scratch, "records.json").write_bytes(b"".join(lines))
        run(library, "import", Path(scratch, "records.json"))
        library.wait_until_searchable()
        yield library


def load(url, stop, answered):
    def loop():
        while not stop.is_set():
            seconds_for(url, "/ODL/Submit", LISTED, verb="ListRecords")
            with answered.get_lock():
                answered.value += 1

    for _ in range(CLIENTS):
        threading.Thread(target=loop).start()


def main(corpus):
    lines = random.Random(1).sample([line for line, _ in read_items(corpus)], SEARCHED)
    row("measure", "median", "slowest", "in the thesis", "against GetRecord at rest")
    row(*["---"] * 5)
    with holding(lines[:LISTED]) as library:
        first = library.get("/ODL/Submit", verb="ListIdentifiers").text
        wanted = {"verb": "GetRecord", "identifier": first.split("<identifier>")[1].split("<")[0]}
        at_rest = [seconds_for(library.url, "/ODL/Submit", 1, **wanted) for _ in range(TIMES + 5)][
            5:
        ]
        stop, answered = multiprocessing.Event(), multiprocessing.Value("i")
        clients = multiprocessing.Process(target=load, args=(library.url, stop, answered))
        clients.start()
        while answered.value < 2 * CLIENTS and clients.is_alive():
            time.sleep(0.1)
        before, start = answered.value, time.perf_counter()
        loaded = [seconds_for(library.url, "/ODL/Submit", 1, **wanted) for _ in range(TIMES)]
        rate = (answered.value - before) / (time.perf_counter() - start)
        stop.set()
        clients.join()
    with holding(lines) as library:
        sets = [f"odlsearch1/{each}/1/10" for each in QUERIES] * (TIMES // 3 + 1)
        searches = [
            seconds_for(library.url, "/ODL/Search", 10, verb="ListRecords", set=e) for e in sets
        ][3:]
    for name, times, thesis in (
        ("GetRecord at rest", at_rest, ""),
        (f"a search of {SEARCHED:,} records, for ten of them", searches, f"{THESIS_SEARCH} s"),
        (
            f"GetRecord while {CLIENTS} clients get {rate:.0f} lists a second",
            loaded,
            f"{THESIS_LOADED} s",
        ),
    ):
        median = statistics.median(times)
        ratio = f"{median / statistics.median(at_rest):.1f}×"
        row(name, f"{median * 1000:.0f} ms", f"{max(times) * 1000:.0f} ms", thesis, ratio)


if __name__ == "__main__":
    main(named_corpus())
