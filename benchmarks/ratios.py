"""The library with the corpus, beside bare scripts and another OAI-PMH server."""

from statistics import median, quantiles

from benchmarks import rival
from benchmarks.product import Product
from benchmarks.table import compare_rates, compare_times, row

HARVESTS = 5
APPROVALS = 5
LISTS = 40
MAKE_COLLECTION = (
    "from apps.collection.actions import save_collection; from apps.registry.actors import SYSTEM;"
    "save_collection(SYSTEM, Collection({}))"
)


def of_import(bare, product, corpus, count):
    """Returns the records a second."""
    baseline = bare.load(corpus)
    seconds, megabytes = product.load(corpus)
    compare_rates("import until searchable", count / baseline, count / seconds, "4×")
    row("peak memory of `import`", "", f"{megabytes:.0f} MB", "", "600 MB")
    return count / seconds


def of_harvest(bare, product, count):
    runs = [(bare.read_xml(), product.harvest(count)) for _ in range(HARVESTS)]
    baseline, seconds = median(run[0] for run in runs), median(sum(run[1]) for run in runs)
    compare_rates("full ListRecords over HTTP", count / baseline, count / seconds, "6×")
    # The very first page also counts the list, and the very last is not full.
    pairs = [each for _, pages in runs for each in zip(pages[1:6], pages[-6:-1], strict=True)]
    compare_times("its late pages, against its early ones", pairs, "1×")
    with rival.serving(product.library) as theirs:
        runs = [[sum(e.harvest(count)) for e in (Product(theirs), product)] for _ in range(3)]
    rates = (count / median(times) for times in zip(*runs, strict=True))
    compare_rates("ListRecords, against `oai_repo`", *rates, "0.1×")


def of_search(bare, product, queries):
    pairs = [(bare.search(words), product.search(words)) for words in queries]
    compare_times("result page with facets, median", pairs, "5×")
    compare_times("the same, 95th percentile", pairs, "", lambda times: quantiles(times, n=20)[-1])


def of_approval(product):
    slowest = max(product.approve_and_find(f"unheardof{n}word") for n in range(APPROVALS))
    row("approval until a PDF's text is found, slowest", "", f"{slowest:.2f} s", "", "2 s")


def of_lists(product, queries):
    """Each against result pages that are asked for in turn with it."""
    definition = 'title="Translation", condition="translation"'
    made = product.library.run("shell", "--command", MAKE_COLLECTION.format(definition))
    assert made.returncode == 0, made.stderr
    product.library.wait_until_searchable()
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
        compare_times(name, pairs, "1×")
