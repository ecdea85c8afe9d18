"""What a patron typed, as a condition. Nothing is a syntax error: what makes no sense is words."""

import re
import unicodedata
from dataclasses import dataclass

from msgspec import structs

from apps.index.analysis import UNSPACED_RUN, is_stop_word, terms
from apps.index.conditions import NOTHING, Condition, Not, Words, all_of, any_of, words_in
from apps.index.fields import field_named, holding
from apps.metadata.identifiers import bare_doi
from apps.metadata.text import clean_line
from apps.repository.handles import is_handle

MAX_CHARACTERS = 2000
MAX_PIECES = 100
MAX_NESTING = 20
_BREAK = re.compile(r"[-–/,]")
# Not every field: a title may well say "language: a survey".
_SPACED_FIELD = re.compile(r"\b((?i:author|creator|title|subject|publisher|doi)|year): ")
_TOKEN = re.compile(
    r"""(?P<minus>(?<![^\s(])-(?=[^\W\d_]{2}|["“(]))?
    (?:(?P<field>[A-Za-z]+):(?=[^\s)]))?
    (?:["“„«](?P<phrase>[^"“”«»]+)["”“»] | (?P<bracket>[()]) | (?P<word>[^\s()"“”„«»]+))""",
    re.VERBOSE,
)


@dataclass(frozen=True)
class Wording:
    text: str
    condition: Condition
    pieces: tuple[Words, ...]  # if it has no operator: what is looked for, in order
    identifier: str  # if the whole text is a DOI or a handle
    unknown_fields: list[str]  # which were taken as words

    @property
    def loose_pieces(self) -> list[Words]:
        """For a partial match: `low-cost` is two words."""
        return [
            structs.replace(piece, text=word)
            for piece in self.pieces
            for word in ([piece.text] if " " in piece.text else _BREAK.split(piece.text))
            if terms(word) and not is_stop_word(word)
        ]

    @property
    def word_count(self) -> int:
        return sum(1 for piece in self.pieces if not UNSPACED_RUN.match(piece.text))


def read_wording(typed: str) -> Wording:
    text = clean_line(unicodedata.normalize("NFKC", typed[:MAX_CHARACTERS]))
    identifier = (bare_doi(text) or (text if is_handle(text) else "")).lower()
    parser = _Parser(_SPACED_FIELD.sub(r"\1:", text))
    condition = parser.whole() or NOTHING
    if parser.has_operators:
        return Wording(text, condition, (), identifier, parser.unknown_fields)
    # Common words are needed only if they are quoted, are initials such as WHO, or stand alone.
    found = list(words_in(condition))
    needed = {*parser.phrases, *([] if text.isupper() else re.findall(r"\b[A-Z]{2,}\b", text))}
    telling = [each for each in found if each.text in needed or not is_stop_word(each.text)]
    pieces = tuple(telling or found)[:MAX_PIECES]
    return Wording(
        text, all_of(pieces) if pieces else NOTHING, pieces, identifier, parser.unknown_fields
    )


class _Parser:
    """OR binds least; words side by side must all be there."""

    def __init__(self, text: str) -> None:
        self._tokens = list(_TOKEN.finditer(text))[: 3 * MAX_PIECES][::-1]
        self.phrases = [token["phrase"] for token in self._tokens if token["phrase"]]
        self.has_operators = False
        self.unknown_fields: list[str] = []

    def whole(self) -> Condition | None:
        parts = []
        while self._tokens:  # a bracket that closes nothing ends one part
            parts.append(self._alternatives("", 0))
        found = [part for part in parts if part]
        return all_of(found) if found else None

    def _alternatives(self, field: str, depth: int) -> Condition | None:
        groups: list[list[Condition]] = [[]]
        is_negated = False
        while self._tokens and (token := self._tokens.pop())["bracket"] != ")":
            if token[0] in ("AND", "OR", "NOT") and self._tokens:
                self.has_operators, is_negated = True, token[0] == "NOT"
                groups += [[]] if token[0] == "OR" else []
            elif part := self._part(token, field, depth):
                self.has_operators |= bool(token["minus"])
                groups[-1].append(Not(part) if is_negated or token["minus"] else part)
                is_negated = False
        found = [all_of(group) for group in groups if group]
        return any_of(found) if found else None

    def _part(self, token: re.Match[str], field: str, depth: int) -> Condition | None:
        value, label = token["phrase"] or token["word"] or "", None
        if named := field_named(token["field"] or ""):
            field, self.has_operators = named, True
        elif token["field"]:
            self.unknown_fields.append(token["field"])
            label = holding(field, token["field"])
        if token["bracket"]:
            found = self._alternatives(field, depth + 1) if depth < MAX_NESTING else None
        else:
            found = holding(field, value, as_phrase=bool(token["phrase"]))
        return all_of([label, found]) if label and found else label or found
