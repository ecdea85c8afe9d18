"""python -m benchmarks [CORPUS]: prints the first two tables of docs/performance.md."""

import tempfile
from pathlib import Path
from statistics import median, quantiles

from benchmarks.bare import Bare
from benchmarks.corpus import draw_queries, named_corpus, read_items
from benchmarks.product import Product
from benchmarks.table import row
from opendlib.folder import DataFolder
from tests.support.libraries import Library

HARVESTS = 5
APPROVALS = 5
LISTS = 40
MAKE_COLLECTION = (
    "from apps.collection.actions import save_collection; from apps.registry.actors import SYSTEM;"
    "save_collection(SYSTEM, Collection({}))"
)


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


def measure_lists(product, queries):
    """Each against result pages that are asked for in turn with it."""
    definition = 'title="Translation", condition="translation"'
    made = product.library.run("shell", "--command", MAKE_COLLECTION.format(definition))
    assert made.returncode == 0, made.stderr
    product.library.wait_until_searchable()
    product.connection.close()  # it has been idle for too long
    last = min(
        product.library.get("/api/v1/search", collection="translation").json()["count"] // 20, 500
    )
    for name, path, parameters in (
        ("authors, first page", "/browse/author", {}),
        ("authors, from M", "/browse/author", {"from": "m"}),
        ("authors, last page", "/browse/author", {"before": "\U0010ffff"}),
        ("titles, from M", "/browse/title", {"from": "m"}),
        ("titles, last page", "/browse/title", {"before": "\U0010ffff"}),
        ("a collection by condition, first page", "/collections/translation/", {}),
        ("a collection by condition, last page", "/collections/translation/", {"page": last}),
        ("a collection of all, first page", "/collections/corpus/", {}),
        ("a collection of all, last page", "/collections/corpus/", {"page": 500}),
    ):
        pairs = [(product.search(q), product.page(path, **parameters)) for q in queries[:LISTS]]
        baseline, seconds = (median(times) for times in zip(*pairs, strict=True))
        times = (f"{each * 1000:.1f} ms" for each in (baseline, seconds))
        row(name, *times, f"{seconds / baseline:.1f}×", "1×")


def measure_approval(product):
    slowest = max(product.approve_and_find(f"unheardof{n}word") for n in range(APPROVALS))
    row("approval until a PDF's text is found, slowest", "", f"{slowest:.2f} s", "", "2 s")


def main(corpus):
    titles = [item["title"] for _, item in read_items(corpus)]
    with tempfile.TemporaryDirectory() as scratch, Library(f"{scratch}/data").serving() as library:
        bare = Bare(DataFolder(library.folder).sockets, Path(scratch) / "bare-index")
        product = Product(library)
        row(f"on {len(titles):,} records", "bare script", "OpenDLib", "ratio", "target")
        row(*["---"] * 5)
        measure_import(bare, product, corpus, len(titles))
        measure_harvest(bare, product, len(titles))
        measure_search(bare, product, queries := draw_queries(titles))
        measure_approval(product)
        print()
        row("list", "a result page", "this page", "ratio", "target")
        row(*["---"] * 5)
        measure_lists(product, queries)


main(named_corpus())
