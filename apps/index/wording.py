"""What a patron typed, as the words and phrases to look for. Nothing is a syntax error."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

from apps.index.analysis import UNSPACED_RUN, is_stop_word, terms
from apps.metadata.identifiers import bare_doi
from apps.metadata.text import clean_line
from apps.repository.handles import is_handle

MAX_CHARACTERS = 2000
MAX_PIECES = 100
_QUOTED_OR_WORD = re.compile(r'["“„«]([^"“”«»]+)["”“»]|([^\s"“”„«»]+)')
_POSSESSIVE = re.compile(r"['’]s\b")


@dataclass(frozen=True)
class Wording:
    text: str
    pieces: tuple[str, ...]  # each a word, or a phrase to be found as it stands
    identifier: str  # if the whole text is a DOI or a handle

    @property
    def terms(self) -> frozenset[str]:
        return frozenset(term for piece in self.pieces for term in terms(piece))


def read_wording(typed: str) -> Wording:
    text = clean_line(unicodedata.normalize("NFKC", typed[:MAX_CHARACTERS]))
    telling: list[str] = []
    common: list[str] = []
    for phrase, word in _QUOTED_OR_WORD.findall(text):
        for piece in [phrase] if phrase else _words(word):
            if terms(piece):
                (common if word and is_stop_word(piece) else telling).append(piece)
    distinct = {terms(piece): piece for piece in telling or common}
    identifier = bare_doi(text) or (text if is_handle(text) else "")
    return Wording(text, tuple(distinct.values())[:MAX_PIECES], identifier.lower())


def _words(run: str) -> Iterator[str]:
    """Without spaces to go by, each pair of neighbouring characters stands for a word."""
    for place, part in enumerate(UNSPACED_RUN.split(_POSSESSIVE.sub("", run))):
        if place % 2 and len(part) > 2:
            yield from (part[start : start + 2] for start in range(len(part) - 1))
        else:
            yield part
