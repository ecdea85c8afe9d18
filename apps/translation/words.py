"""The words of a text that are worth translating, in any language."""

import functools
import re
from typing import NamedTuple

from apps.index.analysis import UNSPACED, is_stop_word, terms
from apps.index.languages import STEMMERS, native_stems

# With the marks that Indic scripts write their vowels as.
_RUN = re.compile(f"([{UNSPACED}]+)|(?:[^\\W_{UNSPACED}]|[\u0900-\u0963\u0980-\u0dff])+")
LONGEST = 40


class Word(NamedTuple):
    text: str
    stem: str


def words_of(text: str, language: str) -> list[Word]:
    """Without spaces to go by, each pair of neighbouring characters stands for a word."""
    found = []
    for match in _RUN.finditer(text):
        if run := match[1]:
            pairs = (run[start : start + 2] for start in range(max(len(run) - 1, 1)))
            found += [Word(each, each) for each in pairs]
        elif stem := _stem(match[0].lower(), language):
            found.append(Word(match[0].lower(), stem))
    return found


@functools.lru_cache(maxsize=100_000)
def _stem(word: str, language: str) -> str:
    """Nothing for a word that is too common to mean anything."""
    if not 1 < len(word) <= LONGEST or (language == "en" and is_stop_word(word)):
        return ""
    if language in STEMMERS:
        return "".join(each.removesuffix(f"0{language}0") for each in native_stems(word, language))
    return "".join(terms(word))
