"""Documents like some others: those that have their most telling words."""

import math
from collections import Counter
from collections.abc import Sequence

from apps.index.analysis import is_stop_word, plain_words, terms
from apps.index.conditions import AnyOf, Condition, Has, Not, Words
from apps.index.hits import Hit
from apps.index.queries import Search, search
from apps.index.reading import open_index
from apps.metadata.record import Record
from apps.registry.actors import Actor

MOST_WORDS, MOST_WEIGHED = 15, 80


def likeness_to(records: Sequence[Record]) -> Condition:
    """Any of the words that are common in these and rare elsewhere, each weighted by that."""
    counts: Counter[str] = Counter()
    spelling = {}
    for record in records:
        texts = (record.title, record.title, *(t.value for t in record.subjects + record.abstracts))
        for word in plain_words(" ".join(texts)[:5000]):
            if not (is_stop_word(word) or word.isdigit()):
                spelling[terms(word)[0]] = word
                counts[terms(word)[0]] += 1
    engine = open_index().engine
    total = engine.size()
    frequencies = engine.frequencies("text", dict(counts.most_common(MOST_WEIGHED)))
    worth = {
        term: (1 + math.log(counts[term])) * math.log(1 + total / frequency)
        for term, frequency in frequencies.items()
        if frequency > 1
    }
    best = sorted(worth, key=lambda term: (-worth[term], term))[:MOST_WORDS]
    return AnyOf(tuple(Words(spelling[t], weight=1 + math.log(counts[t])) for t in best))


def similar_to(actor: Actor, numbers: Sequence[int], record: Record, limit: int) -> list[Hit]:
    """`numbers` are those of the documents that describe the work itself."""
    others = tuple(Not(Has("number", str(each))) for each in numbers)
    return search(actor, Search(condition=likeness_to([record]), within=others, limit=limit)).hits
