"""Dictionary order, and the headings under which a document is filed in browse lists."""

import functools
import re
import unicodedata
from typing import NamedTuple

from apps.index.analysis import PLAIN_WORDS
from apps.metadata.record import Record

KEY_LENGTH = 80
MAX_LABEL_LENGTH = 500
# Below any letter, so that `Li` is filed before `Li Wei`.
SEPARATOR, SHELF_MARK = "\x1f", "\x1e"
ARTICLES = {
    language: re.compile(rf"\W*(?:{pattern})(?=\w)", re.IGNORECASE)
    for language, pattern in {
        "en": "the |an? ",
        "fr": "les? |la |l['’]|une? ",
        "de": "der |die |das |eine? ",
        "es": "el |l[ao]s |la |una? ",
        "it": "il |l[aeo] |l['’]|gli |i |un[ao]? ",
        "pt": "[oa]s? |uma? ",
        "nl": "de |het |een ",
    }.items()
}
_LATIN_ACCENT = re.compile("(?<=[a-z])[\u0300-\u036f]+")
_BREVE = "\u0306"  # й is a letter of its own


class Heading(NamedTuple):
    key: str
    label: str  # for a title, the document's number


def terms_of(field: str, heading: Heading) -> tuple[str, str]:
    """Its own term, and that of its shelf: the first letters, by which a list is read in parts."""
    filed = f"{heading.key}{SEPARATOR}{heading.label}"
    return f"{field}{SEPARATOR}{filed}", f"{field}{SHELF_MARK}{shelf_of(field, filed)}"


def shelf_of(field: str, filed: str) -> str:
    """Every document adds a title, whereas names and subjects recur, so titles get more shelves."""
    return filed[: 3 if field == "title" else 2]


def filing_key(text: str) -> str:
    """Without case, accents or punctuation."""
    key = " ".join(PLAIN_WORDS.analyze(text[: 2 * KEY_LENGTH].replace("'", "").replace("’", "")))
    if not key.isascii():
        letters = unicodedata.normalize("NFD", key)
        kept = (c for c in letters if c == _BREVE or not unicodedata.combining(c))
        key = unicodedata.normalize("NFC", "".join(kept))
    return key[:KEY_LENGTH]


def subject_key(text: str) -> str:
    """Without case or Latin accents. It keeps its signs, so that `C++` is not `C#`."""
    key = " ".join(text.casefold().replace("’", "'").split())
    if not key.isascii():
        key = unicodedata.normalize("NFC", _LATIN_ACCENT.sub("", unicodedata.normalize("NFD", key)))
    return key.removesuffix(".")[:MAX_LABEL_LENGTH]


def name_key(name: str) -> str:
    """By the family name first: `Ma, Zhe` comes before `Ma Xi, An`."""
    return "  ".join(filter(None, map(filing_key, name.split(","))))


def title_key(title: str, language: str) -> str:
    """Nor with an article before it."""
    article = ARTICLES.get(language, ARTICLES["en"]).match(title)
    return filing_key(title[article.end() :] if article else title) or "0"


def headings_of(record: Record, number: int, language: str) -> dict[str, list[Heading]]:
    names = (name.inverted for name in record.creators)
    subjects = (subject.value for subject in record.subjects)
    return {
        "title": [Heading(title_key(record.title, language), str(number))],
        "creator": [_heading(name) for name in names if 0 < len(name) <= MAX_LABEL_LENGTH],
        "subject": [
            Heading(title_key(s, "en"), s) for s in subjects if 0 < len(s) <= MAX_LABEL_LENGTH
        ],
    }


@functools.lru_cache(maxsize=50_000)
def _heading(name: str) -> Heading:
    return Heading(name_key(name) or "0", name)
