"""How text becomes search terms. A change here needs a new `checkpoint.LAYOUT`."""

import functools
import re

from tantivy import Filter, TextAnalyzerBuilder, Tokenizer

from apps.index.stop_words import ENGLISH

# Scripts written without spaces: Thai, kana and Han. Each character is a term, and a word
# is found as a phrase of them.
UNSPACED = "\u0e01-\u0e4e\u3041-\u30ff\u3400-\u4dbf\u4e00-\u9fff\uf900-\ufaff\U00020000-\U0002fa1f"
UNSPACED_FIRST_BYTES = bytes((0xE0, *range(0xE3, 0xEA), 0xEF, 0xF0))  # of those, in UTF-8
UNSPACED_RUN = re.compile(f"([{UNSPACED}]+)")


def _folding() -> TextAnalyzerBuilder:
    return (
        TextAnalyzerBuilder(Tokenizer.simple())
        .filter(Filter.remove_long(100))
        .filter(Filter.ascii_fold())  # first, because İ in lower case is an i and a loose dot
        .filter(Filter.lowercase())
    )


# All text gets English stems, so that any word is found as it stands. `languages` adds others.
STEMS = _folding().filter(Filter.stemmer("english")).build()
PLAIN_WORDS = _folding().build()


def spaced(text: str) -> str:
    """Text as the analysers take it. Tantivy's regex tokenizer could do this, at half the speed."""
    return text if text.isascii() else UNSPACED_RUN.sub(lambda run: f" {' '.join(run[0])} ", text)


@functools.lru_cache(maxsize=20_000)
def terms(text: str) -> tuple[str, ...]:
    return tuple(STEMS.analyze(spaced(text)))


def plain_words(text: str) -> list[str]:
    """In lower case and without accents, but with their endings."""
    return PLAIN_WORDS.analyze(spaced(text))


def is_stop_word(word: str) -> bool:
    return word.strip(".,;:?!()").lower().replace("’", "'") in ENGLISH


def anchored(title: str) -> str:
    """Between two words that no text has, so that a phrase can match a whole title."""
    return f"0title0begins0 {title} 0title0ends0"
