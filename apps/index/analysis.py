"""How text becomes search terms. A change here needs a new `checkpoint.LAYOUT`."""

import functools
import re

from tantivy import Filter, TextAnalyzerBuilder, Tokenizer

# Scripts written without spaces: Thai, kana and Han. Each character is a term, and a word
# is found as a phrase of them.
UNSPACED = "\u0e01-\u0e4e\u3041-\u30ff\u3400-\u4dbf\u4e00-\u9fff\uf900-\ufaff\U00020000-\U0002fa1f"
UNSPACED_RUN = re.compile(f"([{UNSPACED}]+)")

WORDS = (
    TextAnalyzerBuilder(Tokenizer.simple())
    .filter(Filter.remove_long(100))
    .filter(Filter.ascii_fold())  # first, because İ in lower case is an i and a loose dot
    .filter(Filter.lowercase())
    .filter(Filter.stemmer("english"))
    .build()
)
_WITHOUT_STOP_WORDS = (
    TextAnalyzerBuilder(Tokenizer.simple())
    .filter(Filter.lowercase())
    .filter(Filter.stopword("english"))
    .build()
)


def spaced(text: str) -> str:
    """Text as `WORDS` takes it. Tantivy's regex tokenizer could do this, at half the speed."""
    return text if text.isascii() else UNSPACED_RUN.sub(lambda run: f" {' '.join(run[0])} ", text)


@functools.lru_cache(maxsize=20_000)
def terms(text: str) -> tuple[str, ...]:
    return tuple(WORDS.analyze(spaced(text)))


def is_stop_word(word: str) -> bool:
    return word.isascii() and not _WITHOUT_STOP_WORDS.analyze(word)


def anchored(title: str) -> str:
    """Between two words that no text has, so that a phrase can match a whole title."""
    return f"0title0begins0 {title} 0title0ends0"
