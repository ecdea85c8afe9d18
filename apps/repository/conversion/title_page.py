"""Guessing a PDF's title and authors from its first page. A person checks the guess."""

import itertools
import re
import statistics
import unicodedata
from typing import Any, NamedTuple

MAX_CHARACTERS = 4000
TITLE_LINES, AUTHOR_LINES = 6, 14
_SEPARATOR = re.compile(r"\s*(?:[,;·&|]|\band\b|\bund\b|\bet\b)\s*")
_MARKS = re.compile(r"[\d*∗†‡§¶#]+")
_NOT_A_NAME = re.compile(
    r"(?i)univers|institut|depart|college|school|cent(er|re)\b|laborator|faculty|research|science"
    r"|access|article|journal|@"
)
_END_OF_HEADING = re.compile(r"(?i)abstract|summary|résumé|introduction|keywords")


class Line(NamedTuple):
    text: str
    size: float


def propose(pdf: Any) -> dict[str, Any]:
    lines = _lines(pdf[0].get_textpage())
    worded = [line for line in lines if sum(map(str.isalpha, line.text)) > 8]
    if not worded:
        return {"title": "", "authors": []}
    first = lines.index(max(worded, key=lambda line: line.size))
    heading = list(itertools.takewhile(lambda each: _alike(each, lines[first]), lines[first:]))
    # A PDF's own properties are often a file name or a typist: trust those that the page repeats.
    page, stated = _letters(" ".join(line.text for line in lines)), pdf.get_metadata_dict()
    title = " ".join(line.text for line in heading) if len(heading) <= TITLE_LINES else ""
    letters = _letters(stated["Title"])
    if len(letters) > 8 and letters in page and letters != _letters(title):
        title = stated["Title"]
    named = [name for name in _names(stated["Author"]) if _letters(name) in page]
    printed = _printed_authors(lines[first + len(heading) :][:AUTHOR_LINES])
    return {
        "title": title[:500],
        "authors": named if len(named) >= min(len(printed), 2) else printed,
    }


def _lines(characters: Any) -> list[Line]:
    lines, letters, sizes = [], [], []
    count = min(characters.count_chars(), MAX_CHARACTERS)
    for index in range(count + 1):
        letter = characters.get_text_range(index, 1) if index < count else "\n"
        if letter.isalpha():
            _, bottom, _, top = characters.get_charbox(index, loose=True)
            sizes.append(round(top - bottom, 1))
        if letter != "\n":
            letters.append(letter)
        elif sizes:
            text = " ".join(unicodedata.normalize("NFKC", "".join(letters)).split())
            lines.append(Line(text, statistics.median(sizes)))
            letters, sizes = [], []
    return lines


def _alike(line: Line, other: Line) -> bool:
    return abs(line.size - other.size) <= other.size * 0.04


def _printed_authors(lines: list[Line]) -> list[str]:
    """The names in the first line that has any, and in later lines of the same size."""
    above = itertools.takewhile(lambda line: not _END_OF_HEADING.match(line.text), lines)
    named = [line for line in above if _names(line.text)]
    return [name for line in named if _alike(line, named[0]) for name in _names(line.text)]


def _names(text: str) -> list[str]:
    parts = [part.strip() for part in _SEPARATOR.split(_MARKS.sub(",", text)) if part.strip()]
    return parts if parts and all(map(_is_name, parts)) else []


def _is_name(text: str) -> bool:
    words = text.split()
    is_capitalised = words[0][0].isupper() and words[-1][0].isupper()
    return 2 <= len(words) <= 4 and is_capitalised and not _NOT_A_NAME.search(text)


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text))).lower()
