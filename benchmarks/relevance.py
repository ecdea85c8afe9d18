"""python -m benchmarks.relevance [DATA]: how well /api/v1/search ranks."""

import json
import math
import random
import re
import string
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path
from statistics import mean

import httpx

from benchmarks.corpus import read_items
from benchmarks.table import row
from tests.support.libraries import CHECKOUT, Library

JUDGED = {"cacm": ("CACM", 0.51), "cranfield": ("Cranfield", 0.40)}
TITLES = 500


@contextmanager
def library_of(file):
    """Yields a function that searches it."""
    with tempfile.TemporaryDirectory() as scratch, Library(f"{scratch}/data").serving() as library:
        library.run("import", file)
        library.wait_until_searchable()
        with httpx.Client(base_url=library.url, trust_env=False) as client:

            def ask(text):
                reply = client.get("/api/v1/search", params={"q": text, "limit": 10})
                return reply.raise_for_status().json()

            yield ask


def ndcg(ranked, relevant):
    gain = sum(1 / math.log2(rank + 2) for rank, name in enumerate(ranked) if name in relevant)
    return gain / sum(1 / math.log2(rank + 2) for rank in range(min(len(relevant), 10)))


def measure_ranking(ask, queries):
    return mean(
        ndcg([hit["handle"].partition("/")[2] for hit in ask(q["query"])["results"]], q["relevant"])
        for q in map(json.loads, queries.read_text().splitlines())
    )


def letters(title):
    return "".join(filter(str.isalnum, title.casefold()))


def with_typo(title, chance):
    """Any one letter of a word of seven or more is dropped, added, changed or swapped."""
    words = list(re.finditer(r"\b[A-Za-z]{7,}\b", title))
    while words:
        word = chance.choice(words)
        at, letter = (
            chance.randrange(word.start(), word.end() - 1),
            chance.choice(string.ascii_lowercase),
        )
        slips = (
            title[at + 1],
            letter + title[at : at + 2],
            letter + title[at + 1],
            title[at + 1] + title[at],
        )
        typed = title[:at] + chance.choice(slips) + title[at + 2 :]
        if letters(typed) != letters(title):
            return typed
    return None


def measure_known_items(ask, items):
    chance = random.Random(1)
    pasted, mistyped, by_author = [], [], []
    for item in chance.sample(items, TITLES):
        title = letters(item["title"])

        def titles(reply):
            return [letters(hit["title"]) for hit in reply["results"]]

        pasted.append(titles(ask(item["title"]))[:1] == [title])
        if typed := with_typo(item["title"], chance):
            reply = ask(typed)
            mistyped.append(title in titles(reply)[:3] or letters(reply["suggestion"]) == title)
        words = re.findall(r"[^\W\d_]{4,}", item["title"])
        if len(words) > 1 and (name := item.get("author", [{}])[0].get("family")):
            by_author.append(title in titles(ask(" ".join([name, *chance.sample(words, 2)]))))
    for name, outcomes, target in (
        ("a pasted title: first", pasted, "99%"),
        ("with a typo: in the top three, or offered", mistyped, "95%"),
        ("surname and two title words: in the top ten", by_author, "95%"),
    ):
        row(name, str(len(outcomes)), f"{mean(outcomes):.1%}", target)


def main(data):
    if not data.is_dir():
        sys.exit(f"There is no {data}. Name the folder: make bench-relevance DATA=...")
    row("test", "queries", "OpenDLib", "target")
    row(*["---"] * 4)
    for name, (label, target) in JUDGED.items():
        queries = data / f"relevance/{name}-queries.jsonl"
        with library_of(data / f"relevance/{name}-documents.jsonl") as ask:
            count = len(queries.read_text().splitlines())
            row(
                f"{label}, nDCG@10",
                str(count),
                f"{measure_ranking(ask, queries):.3f}",
                f"{target:.2f}",
            )
    corpus = data / "corpus/acl-anthology.jsonl.gz"
    with library_of(corpus) as ask:
        measure_known_items(ask, [item for _, item in read_items(corpus)])


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve() if sys.argv[1:] else CHECKOUT.parent / "shared/data")
