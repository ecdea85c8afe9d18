"""The corpus ten times over, beside the corpus once."""

import itertools
import json
import random
from statistics import median

from benchmarks.corpus import read_items
from benchmarks.desk import Desk
from benchmarks.table import compare_rates, compare_times, row

TIMES, SAMPLES = 10, 40
ADMIN_LISTS = {
    "the desk": "/admin/",
    "documents": "/admin/repository/document/",
    "documents, far down": "/admin/repository/document/?before=1000",
    "documents, sought by a word": "/admin/repository/document/?q=translation",
    "documents, sought in vain": "/admin/repository/document/?q=nosuchword",
    "sets": "/admin/repository/set/",
    "collections": "/admin/collection/collection/",
    "authorities": "/admin/registry/authority/",
    "deposits": "/admin/libmgt/request/",
    "imports": "/admin/transfer/run/",
}


def copies(corpus, folder):
    """Under new ids, DOIs and addresses, or the library would know them for the same works."""
    if not (path := folder / "copies.jsonl").exists():
        with path.open("w") as file:
            for number in range(TIMES):
                for _, item in read_items(corpus):
                    new = {
                        key: f"{item[key]}.{number}" for key in ("id", "DOI", "URL") if key in item
                    }
                    file.write(json.dumps(item | new) + "\n")
    return path


def handles_in(corpus, count):
    return random.Random(1).sample(
        [f"corpus/{item['id']}" for _, item in read_items(corpus)], count
    )


def of_import(large, file, count, small_rate):
    seconds, megabytes = large.load(file)
    compare_rates("import until searchable", small_rate, count * TIMES / seconds, "1.5×")
    row("peak memory of `import`", "", f"{megabytes:.0f} MB", "", "600 MB")


def of_pages(small, large, corpus, queries):
    late = itertools.islice(large.pages("oai_dc"), 600, None)
    next(late), next(early := small.pages("oai_dc"))
    pairs = [(next(early)[0], next(late)[0]) for _ in range(SAMPLES)]
    compare_times("a page of ListRecords, past the 600th", pairs, "1.5×")
    pairs = [
        (small.get(f"/documents/{each}/")[0], large.get(f"/documents/{each}.5/")[0])
        for each in handles_in(corpus, SAMPLES)
    ]
    compare_times("a landing page", pairs, "1.5×")
    for field in ("author", "title"):
        starts = [{"from": words[:2]} for words in queries[:SAMPLES]]
        pairs = [[each.page(f"/browse/{field}", **e) for each in (small, large)] for e in starts]
        compare_times(f"browsing by {field}", pairs, "1.5×")
    pairs = [(small.search(words), large.search(words)) for words in queries]
    compare_times("result page with facets, median", pairs, "4×")


def of_admin(library):
    client = Desk(library).client
    times = {
        name: median(client.get(path).raise_for_status().elapsed.total_seconds() for _ in range(3))
        for name, path in ADMIN_LISTS.items()
    }
    name = max(times, key=times.get)
    row(
        f"the slowest of {len(times)} admin lists ({name})",
        "",
        f"{times[name] * 1000:.0f} ms",
        "",
        "300 ms",
    )
