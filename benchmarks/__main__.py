"""python -m benchmarks [CORPUS]: prints the first table of docs/performance.md."""

import tempfile
from pathlib import Path

from benchmarks import footprint, load, ratios, scale
from benchmarks.bare import Bare
from benchmarks.corpus import draw_queries, named_corpus, read_items
from benchmarks.product import Product
from benchmarks.table import row, section
from opendlib.folder import DataFolder
from tests.support.libraries import Library


def main(corpus, scratch):
    titles = [item["title"] for _, item in read_items(corpus)]
    queries, count = draw_queries(titles), len(titles)
    row("measure", "baseline", "OpenDLib", "ratio", "target")
    row(*["---"] * 5)
    with Library(scratch / "small").serving() as library:
        bare = Bare(DataFolder(library.folder).sockets, scratch / "bare-index")
        product = Product(library)
        section(f"{count:,} records", "a bare script")
        rate = ratios.of_import(bare, product, corpus, count)
        footprint.of_memory(library, "after the import")
        ratios.of_harvest(bare, product, count)
        ratios.of_search(bare, product, queries)
        ratios.of_approval(product)
        section("Lists", "a result page")
        ratios.of_lists(product, queries)
        section("The whole stack")
        footprint.of_memory(library, "after all of the above")
        footprint.of_restart(library)
        footprint.of_memory(library, "after that")
        with Library(scratch / "large").serving() as large:
            section(f"{count * scale.TIMES:,} records", f"{count:,} records")
            scale.of_import(Product(large), scale.copies(corpus, scratch), count, rate)
            scale.of_pages(Product(library), Product(large), corpus, queries)
            scale.of_admin(large)
        section(f"{load.CLIENTS} clients for {load.SECONDS} s, during an import")
        load.measure(library, scale.copies(corpus, scratch), corpus, queries)


with tempfile.TemporaryDirectory() as folder:
    main(named_corpus(), Path(folder))
