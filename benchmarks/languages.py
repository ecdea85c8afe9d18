"""python -m benchmarks.languages [DATA]: French titles find English abstracts."""

import json
import sys
import tempfile
import time
from pathlib import Path
from statistics import mean, median

import httpx

from benchmarks.table import row
from tests.support.libraries import CHECKOUT, Library


def lines_of(file):
    return list(map(json.loads, file.read_text().splitlines()))


def records(bilingual, english):
    for each in bilingual:
        other = {"language": "en", "title": each.get("title_en"), "abstract": each["abstract_en"]}
        own = {"language": "fr", "title": each["title_fr"], "abstract": each["abstract_fr"]}
        other = {name: value for name, value in other.items() if value}
        yield {"id": each["id"], **own, "custom": {"translations": [other]}}
    for each in english:
        own = {"language": "en", "title": "Untitled", "abstract": each["abstract_en"]}
        yield {"id": each["id"], **own}


def measure(library, english, label):
    """Each way of asking in turn, for each query."""
    ways = {"plain": {}, "across": {"across": "true", "from": "fr"}, "guessed": {"across": "true"}}
    ranks, times = ({way: [] for way in ways} for _ in range(2))
    with httpx.Client(base_url=library.url, trust_env=False, timeout=60) as client:
        for each in english:
            for way, more in ways.items():
                start = time.perf_counter()
                reply = client.get(
                    "/api/v1/search", params={"q": each["query_fr"], "limit": 10, **more}
                )
                times[way].append(time.perf_counter() - start)
                names = [hit["handle"].partition("/")[2] for hit in reply.json()["results"]]
                ranks[way].append(1 / (names.index(each["id"]) + 1) if each["id"] in names else 0)
    for way in ways:
        taken = median(times[way])
        scores = (f"{mean(each):.3f}" for each in (ranks[way], ranks[way][1::2]))
        row(
            f"{way}{label}",
            *scores,
            f"{taken * 1000:.1f} ms",
            f"{taken / median(times['plain']):.1f}×",
        )


def run(library, *arguments):
    start, done = time.perf_counter(), library.run(*arguments)
    assert done.returncode == 0, done.stderr
    return time.perf_counter() - start


def main(data):
    if not data.is_dir():
        sys.exit(f"There is no {data}. Name the folder: make bench-languages DATA=...")
    bilingual, english = (
        lines_of(data / f"relevance/taln-{e}.jsonl") for e in ("bilingual", "english-only")
    )
    row("search", "MRR@10", "on the unseen half", "median", "against plain")
    row(*["---"] * 5)
    with tempfile.TemporaryDirectory() as scratch, Library(f"{scratch}/data").serving() as library:
        (file := Path(scratch, "taln.json")).write_text(
            json.dumps(list(records(bilingual, english)))
        )
        run(library, "import", file)
        library.wait_until_searchable()
        measure(library, english, "")
        seconds = run(
            library, "import-thesaurus", data / "thesaurus/unesco-thesaurus.ttl", "--name", "u"
        )
        measure(library, english, ", with UNESCO's thesaurus")
    row("import-thesaurus, UNESCO's", "", "", f"{seconds:.1f} s", "")


main(Path(sys.argv[1]).resolve() if sys.argv[1:] else CHECKOUT.parent / "shared/data")
