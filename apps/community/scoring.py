"""From what readers opened to what goes together. No database."""

import heapq
import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping

import numpy as np

History = Mapping[int, float]  # a weight for each document
Scores = dict[int, float]

LEAST_READERS = 3  # of a pair of documents, before it may show: fewer could be told apart
KEPT = 50


def companions(histories: Collection[History]) -> dict[int, Scores]:
    """For each document, the others by the cosine between their readers."""
    readers, lengths = defaultdict(list), defaultdict[int, float](float)
    for history in histories:
        row = np.fromiter(history, np.int64), np.fromiter(history.values(), float)
        for document, weight in history.items():
            readers[document].append((weight, row))
            lengths[document] += weight**2
    found = {}
    for document, rows in readers.items():
        if len(rows) < LEAST_READERS:
            continue
        met = np.concatenate([ids for _, (ids, _weights) in rows])
        others, places, counts = np.unique(met, return_inverse=True, return_counts=True)
        sums = np.bincount(places, np.concatenate([own * weights for own, (_, weights) in rows]))
        is_shared = (counts >= LEAST_READERS) & (others != document)
        pairs = zip(others[is_shared].tolist(), sums[is_shared].tolist(), strict=True)
        scores = {pk: total / math.sqrt(lengths[pk] * lengths[document]) for pk, total in pairs}
        if scores:
            found[document] = {pk: scores[pk] for pk in best(scores)}
    return found


def suggestions(history: History, related: Mapping[int, Scores]) -> list[int]:
    scores = defaultdict[int, float](float)
    for document, weight in history.items():
        for other, score in related.get(document, {}).items():
            if other not in history:
                scores[other] += weight * score
    return best(scores)


def peers(
    histories: Mapping[int, History], interests: Mapping[int, Collection[int]]
) -> Iterator[tuple[int, list[int]]]:
    """Each reader's. Only `interests` count for the other side, since only those may be known."""
    interested = defaultdict(list)
    for user, documents in interests.items():
        for document in documents:
            interested[document].append(user)
    for user, history in histories.items():
        scores = defaultdict[int, float](float)
        for document, weight in history.items():
            for other in interested.get(document, ()):
                scores[other] += weight / math.sqrt(len(interests[other]))
        scores.pop(user, None)
        yield user, best(scores)


def best(scores: Scores) -> list[int]:
    return heapq.nlargest(KEPT, scores, key=lambda key: (scores[key], key))
