"""python -m benchmarks [CORPUS]: prints the first table of docs/performance.md."""

import random
import re
import sys
import tempfile
from pathlib import Path
from statistics import median, quantiles

from benchmarks.bare import Bare, read_items
from benchmarks.product import Product
from benchmarks.table import row
from opendlib.folder import DataFolder
from tests.support.libraries import CHECKOUT, Library

DEFAULT_CORPUS = CHECKOUT.parent / "shared/data/corpus/acl-anthology.jsonl.gz"
QUERIES = 300
HARVESTS = 5
APPROVALS = 5


def draw_queries(titles):
    """One to three neighbouring words of a title, so that common topics are asked for most."""
    chance, queries = random.Random(1), {}
    while len(queries) < QUERIES:
        words = re.findall(r"\b[a-z]{5,}\b", chance.choice(titles).lower())
        if words:
            first = chance.randrange(len(words))
            queries[" ".join(words[first : first + chance.randint(1, 3)])] = True
    return list(queries)


def measure_import(bare, product, corpus, count):
    baseline = bare.load(corpus)
    seconds, megabytes = product.load(corpus)
    rates = (f"{count / each:,.0f} records/s" for each in (baseline, seconds))
    row("import until searchable", *rates, f"{seconds / baseline:.1f}×", "4×")
    row("peak memory of `import`", "", f"{megabytes:.0f} MB", "", "600 MB")


def measure_harvest(bare, product, count):
    runs = [(bare.read_xml(), product.harvest(count)) for _ in range(HARVESTS)]
    baseline, seconds = median(run[0] for run in runs), median(sum(run[1]) for run in runs)
    rates = (f"{count / each:,.0f} records/s" for each in (baseline, seconds))
    row("full ListRecords over HTTP", *rates, f"{seconds / baseline:.1f}×", "6×")
    # The very first page also counts the list, and the very last is not full.
    early, late = (
        median(t for _, pages in runs for t in pages[part]) for part in (slice(1, 6), slice(-6, -1))
    )
    row(
        "its late pages against its early ones",
        "",
        f"{late * 1000:.0f} and {early * 1000:.0f} ms",
        f"{late / early:.1f}×",
        "1×",
    )


def measure_search(bare, product, queries):
    # In turn, so that a busy moment slows both alike.
    pairs = [(bare.search(words), product.search(words)) for words in queries]
    for name, summary, target in (
        ("median", median, "5×"),
        ("95th percentile", lambda t: quantiles(t, n=20)[-1], ""),
    ):
        baseline, seconds = (summary(times) for times in zip(*pairs, strict=True))
        times = (f"{each * 1000:.1f} ms" for each in (baseline, seconds))
        row(f"result page with facets, {name}", *times, f"{seconds / baseline:.1f}×", target)


def measure_approval(product):
    slowest = max(product.approve_and_find(f"unheardof{n}word") for n in range(APPROVALS))
    row("approval until a PDF's text is found, slowest", "", f"{slowest:.2f} s", "", "2 s")


def main(corpus):
    if not corpus.is_file():
        sys.exit(f"There is no {corpus}. Name a file of CSL-JSON lines: make bench CORPUS=...")
    titles = [item["title"] for _, item in read_items(corpus)]
    with tempfile.TemporaryDirectory() as scratch, Library(f"{scratch}/data").serving() as library:
        bare = Bare(DataFolder(library.folder).sockets, Path(scratch) / "bare-index")
        product = Product(library)
        row(f"on {len(titles):,} records", "bare script", "OpenDLib", "ratio", "target")
        row(*["---"] * 5)
        measure_import(bare, product, corpus, len(titles))
        measure_harvest(bare, product, len(titles))
        measure_search(bare, product, draw_queries(titles))
        measure_approval(product)


main(Path(sys.argv[1]).resolve() if sys.argv[1:] else DEFAULT_CORPUS)
