"""What the thesauri say that a run of words is in other languages."""

import functools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from apps.metadata.languages import primary_language
from apps.thesaurus.queries import Shelved, equivalences_of, scheme_at, term_at
from apps.thesaurus.schemes import Closeness, Concept
from apps.translation.words import words_of

LONGEST = 6  # words
NON_PREFERRED = 0.5
WEIGHTS = {
    Closeness.EXACT: 1,
    Closeness.NARROWER: 0.7,
    Closeness.INEXACT: 0.5,
    Closeness.BROADER: 0.3,
}


class Equivalent(NamedTuple):
    phrases: tuple[str, ...]  # all are needed
    language: str
    weight: float


@functools.lru_cache(maxsize=64)
def _by_stems(digest: str, language: str) -> dict[tuple[str, ...], list[Concept]]:
    found = defaultdict(list)
    for concept in scheme_at(digest).concepts.values():
        for its_language, name in concept.names():
            if primary_language(its_language) == language:
                found[tuple(each.stem for each in words_of(name, language))].append(concept)
    return dict(found)


def concepts_for(stems: tuple[str, ...], language: str, among: Sequence[Shelved]) -> list[Concept]:
    found = (c for each in among for c in _by_stems(each.digest, language).get(stems, ()))
    return list({each.uri: each for each in found}.values())


def equivalents_of(concept: Concept, among: Sequence[Shelved]) -> Iterator[Equivalent]:
    for language, name in concept.names():
        is_own = name in (concept.labels.get(language), *concept.former.get(language, ()))
        yield Equivalent((name,), language, 1 if is_own else NON_PREFERRED)
    for equivalence in equivalences_of(concept, among):
        for intersection in equivalence.union:
            terms = [term_at(uri, among) for uri in intersection]
            parts = [each.concept.labels for each in terms if each]
            if len(parts) == len(terms):
                for language in (e for e in parts[0] if all(e in part for part in parts)):
                    phrases = tuple(each[language] for each in parts)
                    yield Equivalent(phrases, language, WEIGHTS[equivalence.closeness])
