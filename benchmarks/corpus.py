import gzip
import json
import random
import re
import sys
from pathlib import Path

from tests.support.shared import DATA

QUERIES = 300


def named_corpus():
    """The first argument, or the usual one."""
    corpus = Path(sys.argv[1]).resolve() if sys.argv[1:] else DATA / "corpus/acl-anthology.jsonl.gz"
    if not corpus.is_file():
        sys.exit(f"There is no {corpus}. Name a file of CSL-JSON lines with CORPUS=...")
    return corpus


def read_items(corpus):
    with gzip.open(corpus) if corpus.suffix == ".gz" else corpus.open("rb") as lines:
        for line in lines:
            yield line, json.loads(line)


def draw_queries(titles, count=QUERIES):
    """One to three neighbouring words of a title, so that common topics are asked for most."""
    chance, queries = random.Random(1), {}
    while len(queries) < count:
        words = re.findall(r"\b[a-z]{5,}\b", chance.choice(titles).lower())
        if words:
            first = chance.randrange(len(words))
            queries[" ".join(words[first : first + chance.randint(1, 3)])] = True
    return list(queries)
