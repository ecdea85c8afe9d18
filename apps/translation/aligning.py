"""Which word translates which, from texts that say the same.

It is IBM's model 2 with a preference for the diagonal, trained in both directions by agreement:
two words count as a pair as far as each is the other's likeliest source.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

ROUNDS = 5
DIAGONAL = 6.0  # how much likelier a translation is at about the same place in its text
BAND = 0.3  # of the text's length: pairs further apart than this are not considered
FREE_LENGTH = 12  # words, within which order counts for little
UNEXPLAINED = 1e-3  # the chance of a word that translates nothing

Numbers = NDArray[np.int32]
Pair = tuple[Sequence[int], Sequence[int]]  # each word as a number


def cost(pair: Pair) -> int:
    return int(len(pair[0]) * len(pair[1]) * 2 * BAND) + FREE_LENGTH**2


def pairings(texts: Sequence[Pair]) -> Iterator[tuple[int, int, float]]:
    """A word of each side, with how often one is thought to stand for the other."""
    places, prior = _candidates(texts)
    sides = [np.concatenate([np.array(t[side], np.int64) for t in texts]) for side in (0, 1)]
    width = int(sides[1].max()) + 1
    kinds, kind = np.unique(sides[0][places[0]] * width + sides[1][places[1]], return_inverse=True)
    words = (kinds // width, kinds % width)
    counts = np.bincount(kind, prior)
    for turn in range(ROUNDS):
        beliefs = []
        for given, made in ((0, 1), (1, 0)):
            chances = counts / (np.bincount(words[given], counts)[words[given]] + 1e-9)
            scores = chances[kind] * prior
            totals = np.bincount(places[made], scores) + UNEXPLAINED
            beliefs.append(scores / totals[places[made]])
        agreed = beliefs[0] * beliefs[1]
        counts = np.bincount(kind, agreed if turn == ROUNDS - 1 else np.sqrt(agreed))
    kept = counts > 0.02
    return zip(words[0][kept].tolist(), words[1][kept].tolist(), counts[kept].tolist(), strict=True)


def _candidates(texts: Sequence[Pair]) -> tuple[tuple[Numbers, Numbers], NDArray[np.float32]]:
    """Each two places that may translate each other, counted through all texts, and how likely."""
    firsts, seconds, priors, starts = [], [], [], (0, 0)
    for one, other in texts:
        along = [(np.arange(len(each)) + 0.5) / len(each) for each in (one, other)]
        distance = np.abs(along[0][:, None] - along[1][None, :])
        distance *= min(1, max(len(one), len(other)) / (3 * FREE_LENGTH))
        first, second = np.nonzero(distance <= BAND)
        firsts.append((first + starts[0]).astype(np.int32))
        seconds.append((second + starts[1]).astype(np.int32))
        priors.append(np.exp(-DIAGONAL * distance[first, second]).astype(np.float32))
        starts = (starts[0] + len(one), starts[1] + len(other))
    return (np.concatenate(firsts), np.concatenate(seconds)), np.concatenate(priors)
