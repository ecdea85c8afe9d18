import gzip
import json
import sys
from pathlib import Path

from tests.support.shared import DATA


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
