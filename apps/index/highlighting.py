"""Marking the words that matched.

It works on text from the database, not from the engine, so that a snippet obeys the access
policy as it is now. Pages get plain pieces of text and escape them like any other.
"""

import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from apps.index.analysis import UNSPACED, terms
from apps.index.languages import language_of, native_stems
from apps.metadata.record import Record

SNIPPET_LENGTH = 260
LEAD_IN = 70
MAX_MATCHES_WEIGHED = 100
ELLIPSIS = "…"
_BEYOND_ASCII = re.compile(r"[^\x00-\x7f]")
_WORD = re.compile(f"[{UNSPACED}]|[^\\W_{UNSPACED}]+")


class Piece(NamedTuple):
    text: str
    is_match: bool = False


class Match(NamedTuple):
    start: int
    end: int
    term: str


class Highlighter:
    def __init__(self, wanted: frozenset[str]) -> None:
        self._wanted = wanted
        self._has_native_stems = any(term.endswith("0") for term in wanted)
        self._language = "en"
        # Only likely words are analysed. This pattern is compiled for each search, so it is kept
        # plain: with ranges of Unicode in it, compiling took half of a result page's time.
        starts = "|".join(term[:2] for term in sorted(wanted) if term.isascii()) or "(?!)"
        self._likely = re.compile(rf"(?<![a-z0-9])(?:{starts})[a-z0-9]*", re.ASCII | re.IGNORECASE)

    def turn_to(self, record: Record) -> None:
        """The texts that follow are this record's, and so in its language."""
        if self._has_native_stems:
            self._language = language_of(record)

    def marked(self, text: str) -> list[Piece]:
        return _pieces(text, list(self._matches(text)), 0, len(text))

    def snippet(self, text: str) -> list[Piece]:
        """The passage with the most different terms; nothing if there is none."""
        matches = list(itertools.islice(self._matches(text), MAX_MATCHES_WEIGHED))
        if not matches:
            return []

        def variety(first: int) -> int:
            limit = matches[first].start + SNIPPET_LENGTH - LEAD_IN
            within = itertools.takewhile(lambda match: match.end <= limit, matches[first:])
            return len({match.term for match in within})

        best = matches[max(range(len(matches)), key=variety)]
        start = max(min(best.start - LEAD_IN, len(text) - SNIPPET_LENGTH), 0)
        if start:
            start = text.find(" ", start, best.start) + 1 or start
        return _excerpt(text, matches, start)

    def _matches(self, text: str) -> Iterator[Match]:
        for word in self._candidates(text):
            found = terms(word[0])
            if not self._wanted.isdisjoint((*found[:1], *native_stems(word[0], self._language))):
                yield Match(word.start(), word.end(), found[0])

    def _candidates(self, text: str) -> Iterator[re.Match[str]]:
        """Words are taken one by one only around letters beyond ASCII, which may fold to any."""
        done = 0
        while not text.isascii() and (letter := _BEYOND_ASCII.search(text, done)):
            start = max(text.rfind(" ", done, letter.start()), done)
            end = text.find(" ", letter.start())
            end = len(text) if end < 0 else end
            yield from self._likely.finditer(text, done, start)
            yield from _WORD.finditer(text, start, end)
            done = end
        yield from self._likely.finditer(text, done)


def opening(text: str) -> list[Piece]:
    return _excerpt(text, [], 0) if text else []


def _excerpt(text: str, matches: list[Match], start: int) -> list[Piece]:
    end = min(start + SNIPPET_LENGTH, len(text))
    if end < len(text) and (space := text.rfind(" ", end - 40, end)) > 0:
        end = space
    inside = [match for match in matches if start <= match.start and match.end <= end]
    before = [Piece(f"{ELLIPSIS} ")] if start else []
    after = [Piece(f" {ELLIPSIS}")] if end < len(text) else []
    return [*before, *_pieces(text, inside, start, end), *after]


def _pieces(text: str, matches: list[Match], start: int, end: int) -> list[Piece]:
    pieces: list[Piece] = []
    for match in matches:
        gap, matched = text[start : match.start], text[match.start : match.end]
        if pieces and gap in ("", " ", "-"):
            pieces[-1] = Piece(pieces[-1].text + gap + matched, True)
        else:
            pieces += [Piece(gap), Piece(matched, True)]
        start = match.end
    return [piece for piece in (*pieces, Piece(text[start:end])) if piece.text]
