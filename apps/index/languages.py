"""Stems in languages other than English, and guessing a text's language. No guess is stored.

A native stem is indexed beside the word, marked with its language: `chevaux` as `cheval0fr0`.
The last digit keeps the English stemmer from changing it.
"""

import functools
import re

from django.conf import settings
from tantivy import Filter, TextAnalyzer, TextAnalyzerBuilder, Tokenizer

from apps.index.stop_words import ENGLISH
from apps.metadata.languages import primary_language
from apps.metadata.record import Record

WITH_STOP_WORDS = {
    "fr": "french",
    "de": "german",
    "es": "spanish",
    "it": "italian",
    "pt": "portuguese",
    "nl": "dutch",
    "sv": "swedish",
    "da": "danish",
    "no": "norwegian",
    "fi": "finnish",
    "hu": "hungarian",
    "ru": "russian",
}
STEMMERS = WITH_STOP_WORDS | {
    "ar": "arabic",
    "el": "greek",
    "nb": "norwegian",
    "ro": "romanian",
    "ta": "tamil",
    "tr": "turkish",
}
SCRIPTS = {
    language: re.compile(f"[{letters}]+")
    for language, letters in {"ru": "а-я", "el": "α-ω", "ar": "ء-ي", "ta": "\u0b80-\u0bff"}.items()
}
SAMPLE_LENGTH = 250
# Counting votes takes a fifth of the time to prepare a record, and these settle most at once.
_ONLY_ENGLISH, PLAINLY_ENGLISH = (
    frozenset(("the", "and", "this", "that", "with", "we", "of", "to")),
    3,
)
_CANDIDATES = ("en", *WITH_STOP_WORDS)  # a tie goes to the earlier


def language_of(record: Record) -> str:
    """As it states, else as its words suggest, else the library's."""
    if record.languages:
        return primary_language(record.languages[0])
    sample = f"{record.title} {record.abstracts[0].value if record.abstracts else ''}"
    return guess_language(sample) or str(settings.SEARCH_LANGUAGE)


def guess_language(text: str) -> str:
    """Nothing if it is not evident."""
    text = text[:SAMPLE_LENGTH].lower()
    if not text.isascii():
        for language, script in SCRIPTS.items():
            if sum(map(len, script.findall(text))) * 3 > len(text):
                return language
    words = set(text.replace("'", " ").split())
    if len(words & _ONLY_ENGLISH) >= PLAINLY_ENGLISH and text.isascii():
        return "en"
    votes = [code for word in words if len(word) < 8 for code in _common_in(word)]
    if not votes:
        return ""
    best = max((code for code in _CANDIDATES if code in votes), key=votes.count)
    # One short word is as likely to be a name or an abbreviation.
    least = max(votes.count(settings.SEARCH_LANGUAGE), 0 if best == "en" else 1)
    return best if votes.count(best) > least else ""


@functools.lru_cache(maxsize=50_000)
def _common_in(word: str) -> tuple[str, ...]:
    if not (len(word) > 1 and word.isalpha()):
        return ()
    suspects = () if _without_any_stop_words().analyze(word) else WITH_STOP_WORDS
    others = (code for code in suspects if not _stemmer(code).analyze(word))
    return (*(["en"] if word in ENGLISH else []), *others)


@functools.cache
def _without_any_stop_words() -> TextAnalyzer:
    steps = TextAnalyzerBuilder(Tokenizer.simple())
    for name in WITH_STOP_WORDS.values():
        steps = steps.filter(Filter.stopword(name))
    return steps.build()


def native_stems(text: str, language: str) -> list[str]:
    if language not in STEMMERS:
        return []
    return [f"{stem}0{language}0" for stem in _stemmer(language).analyze(text)]


@functools.cache
def _stemmer(language: str) -> TextAnalyzer:
    steps = TextAnalyzerBuilder(Tokenizer.simple()).filter(Filter.remove_long(90))
    steps = steps.filter(Filter.lowercase())
    if language in WITH_STOP_WORDS:
        steps = steps.filter(Filter.stopword(STEMMERS[language]))
    return steps.filter(Filter.stemmer(STEMMERS[language])).filter(Filter.ascii_fold()).build()
