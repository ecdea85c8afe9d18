"""python -m benchmarks.federation [DATA]: three Index instances against one."""

import statistics
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

from benchmarks.corpus import draw_queries, read_items
from benchmarks.product import Product
from benchmarks.relevance import measure_ranking
from benchmarks.table import row
from tests.support.libraries import CHECKOUT, Library

PARTS = ("first", "second", "third")
# One library serves both, so that each query can be put to each in turn.
SETUP = """
[instances]
whole = {service = "Index"}
first = {service = "Index", authorities = ["first"]}
second = {service = "Index", authorities = ["second"]}
third = {service = "Index", authorities = ["third"]}
[regions]
one.priorities = {qm = 1, whole = 1}
three.priorities = {qm = 1, first = 1, second = 1, third = 1}
"""


def run(library, *arguments):
    done = library.run(*arguments)
    assert done.returncode == 0, done.stderr
    library.wait_until_searchable()


@contextmanager
def in_thirds(file):
    """Each third is a run of neighbours, so that the three differ in their words."""
    lines = [line for line, _ in read_items(file)]
    with tempfile.TemporaryDirectory() as scratch, Library(f"{scratch}/data").serving() as library:
        for place, name in enumerate(PARTS):
            part = Path(scratch, f"{name}.jsonl")
            part.write_bytes(
                b"".join(lines[len(lines) * place // 3 : len(lines) * (place + 1) // 3])
            )
            run(library, "import", part, "--authority", name)
        yield library


def federate(library):
    (setup := library.folder.with_name("setup.toml")).write_text(SETUP)
    run(library, "federation", "load", setup)


def measure_cacm(data):
    with in_thirds(data / "relevance/cacm-documents.jsonl") as library:
        federate(library)
        one, three = (
            measure_ranking(
                lambda text, region=region: library.get(
                    "/api/v1/search", q=text, limit=10, region=region
                ).json(),
                data / "relevance/cacm-queries.jsonl",
            )
            for region in ("one", "three")
        )
    row("CACM, nDCG@10", "", f"{one:.3f}", f"{three:.3f}", "", f"{three - one:+.3f}", "within 0.01")


def measure_speed(corpus):
    queries = draw_queries([item["title"] for _, item in read_items(corpus)])
    with in_thirds(corpus) as plain, in_thirds(corpus) as library:
        federate(library)
        alone, product = Product(plain), Product(library)
        rounds = [
            [alone.search(q), *(product.search(q, region=r) for r in ("one", "three"))]
            for q in queries
        ]
    for name, place in (("median", 9), ("95th percentile", 18)):
        times = [statistics.quantiles(e, n=20)[place] for e in zip(*rounds, strict=True)]
        shown = (f"{each * 1000:.1f} ms" for each in times)
        ratios = (f"{times[2] / each:.1f}×" for each in times[:2])
        row(f"result page, {name}", *shown, *ratios, "2×" * (place == 9))


def main(data):
    if not data.is_dir():
        sys.exit(f"There is no {data}. Name the folder: make bench-federation DATA=...")
    row("test", "no federation", "one instance", "three", "against none", "against one", "target")
    row(*["---"] * 7)
    measure_cacm(data)
    measure_speed(data / "corpus/acl-anthology.jsonl.gz")


main(Path(sys.argv[1]).resolve() if sys.argv[1:] else CHECKOUT.parent / "shared/data")
