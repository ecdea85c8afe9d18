"""python -m benchmarks.alerts [CORPUS]: 1,000 topics against 1,000 new documents."""

import json
import random
import tempfile
from pathlib import Path

from benchmarks.commands import run
from benchmarks.corpus import draw_queries, named_corpus, read_items
from benchmarks.table import row
from tests.support.libraries import Library

TOPICS, READERS, NEW = 1000, 250, 1000
SAVING = """
import json, sys
from apps.alerts.actions import save_topic
from apps.mediator.questions import Question
from apps.registry.actors import SYSTEM
readers = [User.objects.create_user(f"sample{n}", f"sample{n}@example.org") for n in range(%d)]
for n, words in enumerate(json.loads(open(%r).read())):
    topic = Topic(user=readers[n %% len(readers)], label=words, mail="at-once")
    save_topic(SYSTEM, topic, Question((("q", words),)))
"""
ROUND = """
import time
from apps.alerts.rounds import make_round
from apps.index.queries import Search, search
from apps.registry.actors import STRANGER
start = time.perf_counter()
make_round(at_once=True)
middle = time.perf_counter()
for words in Topic.objects.values_list("label", flat=True):
    search(STRANGER, Search(words))
matches = sum(map(len, Find.objects.values_list("documents", flat=True)))
print(matches, Letter.objects.count(), middle - start, time.perf_counter() - middle)
"""


def main(corpus):
    """The library is not serving, so that no worker makes the round first."""
    items = list(read_items(corpus))
    random.Random(1).shuffle(items)
    with tempfile.TemporaryDirectory() as scratch:
        library, (old, new, words) = (
            Library(f"{scratch}/data"),
            (Path(scratch, f"{n}.json") for n in range(3)),
        )
        old.write_bytes(b"".join(line for line, _ in items[NEW:]))
        new.write_bytes(b"".join(line for line, _ in items[:NEW]))
        words.write_text(json.dumps(draw_queries([item["title"] for _, item in items], TOPICS)))
        run(library, "import", old)
        run(library, "shell", "-v0", "-c", SAVING % (READERS, str(words)))
        run(library, "import", new)
        matches, letters, seconds, searches = map(
            float, run(library, "shell", "-v0", "-c", ROUND).split()
        )
    assert matches > 0
    row(
        "topics",
        "new documents",
        "matches",
        "letters",
        "the round (target 30 s)",
        "against searching for each",
    )
    row(*["---"] * 6)
    row(
        f"{TOPICS:,}",
        f"{NEW:,}",
        f"{matches:,.0f}",
        f"{letters:.0f}",
        f"{seconds:.1f} s",
        f"{seconds / searches:.1f}×",
    )


main(named_corpus())
