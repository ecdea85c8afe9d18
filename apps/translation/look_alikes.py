"""Words of the index that are spelled much like a foreign one: `sémantique` and `semantic`."""

import re

from anyascii import anyascii
from rapidfuzz import process
from rapidfuzz.distance import Indel

from apps.index.analysis import UNSPACED_RUN, terms
from apps.index.engine.interface import Reader
from apps.translation.words import Word

SHORTEST, SHARED_START = 5, 2
LEAST_LIKENESS = 0.75
MOST = 2
# Sounds that languages spell in several ways.
_SPELLINGS = {
    "ph": "f",
    "th": "t",
    "ch": "k",
    "kh": "k",
    "qu": "k",
    "c": "k",
    "y": "i",
    "z": "s",
    "x": "ks",
}
_SPELLING = re.compile("|".join(_SPELLINGS))
_DOUBLED = re.compile(r"(.)\1")


def _sound(word: str) -> str:
    return _DOUBLED.sub(r"\1", _SPELLING.sub(lambda match: _SPELLINGS[match[0]], word))


def _starts(word: str) -> set[str]:
    """Its own, and those that sound the same."""
    sound = _sound(word)
    return {word[: SHARED_START + 1]} | {
        (sound[:place] + written + sound[place + 1 :])[: SHARED_START + 1]
        for written, heard in _SPELLINGS.items()
        for place in range(SHARED_START + 1)
        if sound[place : place + 1] == heard
    }


def look_alikes(word: Word, engine: Reader) -> list[tuple[str, float]]:
    """Each with its likeness, from 0 to 1. They are stems, and may be of closed records."""
    if len(word.text) < SHORTEST or not word.text.isalpha() or UNSPACED_RUN.match(word.text):
        return []
    plain = anyascii(word.text).lower().replace("'", "")
    held = (term for each in _starts(plain) for term, _ in engine.values_beginning("text", each))
    sounds = {
        each: _sound(each) for each in held if each.isalpha() and len(each) > SHARED_START + 1
    }
    likeness: dict[str, float] = {}
    for form in {"".join(terms(plain)), anyascii(word.stem).lower()}:
        near = process.extract(
            _sound(form), sounds, scorer=Indel.normalized_similarity, score_cutoff=LEAST_LIKENESS
        )
        likeness |= {term: max(score, likeness.get(term, 0)) for _, score, term in near}
    others = sorted(likeness.keys() - terms(word.text), key=lambda each: (-likeness[each], each))
    return [(text, likeness[each]) for each in others[:MOST] if (text := _spelled(each, engine))]


def _spelled(stem: str, engine: Reader) -> str:
    """A word that has this stem: a real one if a title or a subject has any."""
    real = (word for word, _ in engine.values_beginning("words", stem[:-1], limit=30))
    made = (stem + ending for ending in ("", "e", "ing", "es"))
    return next((each for each in (*real, *made) if terms(each) == (stem,)), "")
