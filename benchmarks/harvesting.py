"""python -m benchmarks.harvesting [CORPUS]: a second library harvests what a first has imported."""

import itertools
import json
import tempfile
from pathlib import Path

from benchmarks.corpus import named_corpus, read_items
from benchmarks.product import Product
from benchmarks.table import row
from tests.support.libraries import Library

LAST_RUN = "print(Source.objects.get().runs.latest('pk').requests, Change.objects.count())"


def requests_and_changes(library):
    done = library.run("shell", "--verbosity", "0", "--command", LAST_RUN)
    return [int(each) for each in done.stdout.split()]


def measure(corpus):
    """Both libraries serve on this one machine, and so share its cores."""
    with (
        tempfile.TemporaryDirectory() as scratch,
        Library(f"{scratch}/first").serving() as first,
        Library(f"{scratch}/second").serving() as second,
    ):
        imported, _ = Product(first).load(corpus)
        harvested, megabytes = Product(second).timed("harvest", f"{first.url}/oai")
        counts = [each.get("/api/v1/search", q="").json()["count"] for each in (first, second)]
        assert counts[0] == counts[1] > 0, counts
        _, before = requests_and_changes(second)
        again = json.loads(second.run("harvest", f"{first.url}/oai", "--json").stdout)
        requests, after = requests_and_changes(second)
        assert not again["problems"], again
    rates = (f"{counts[0] / seconds:,.0f}/s" for seconds in (imported, harvested))
    idle = f"{requests} requests, {after - before} changes"
    row(f"{counts[0]:,}", *rates, f"{imported / harvested:.2f}", f"{megabytes:.0f} MB", idle)


def main(corpus):
    row("records", "import", "harvest", "ratio (target 0.5)", "peak memory", "a second run")
    row(*["---"] * 6)
    with tempfile.TemporaryDirectory() as scratch:
        count = sum(1 for _ in read_items(corpus))
        with (part := Path(scratch) / "part.jsonl").open("wb") as file:
            file.writelines(line for line, _ in itertools.islice(read_items(corpus), count // 3))
        measure(part)
    measure(corpus)


main(named_corpus())
