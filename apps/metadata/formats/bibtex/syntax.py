"""Finding entries and their fields.

bibtexparser's own splitter holds a whole file in memory, and reads neither `#` nor `{"}`.
"""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from apps.metadata.formats.texts import Block, blocks
from apps.metadata.reading import MAX_RECORD_SIZE

START = re.compile(r"@[ \t]*([A-Za-z][\w-]*)\s*([{(])")
FIRST_LINE = re.compile(rf"^[ \t]*{START.pattern}", re.MULTILINE)
_KEY = re.compile(r"\s*([^,=\n]*?)\s*(?:,|(?=[})]\s*\Z))")
_NAME = re.compile(r"(?:[\s,]|%[^\n]*)*+(?:([^\s=,{}()\"#]+)\s*=\s*|([})]))")
_WORD = re.compile(r"[^\s=,{}()\"#]+")
_JOINT = re.compile(r"\s*#\s*")
_DELIMITER = re.compile(r'\\.|[{}"]', re.DOTALL)
_BARE_DELIMITER = re.compile(r'[{}]|(?<!\\)"')


class Parsed(NamedTuple):
    kind: str
    key: str
    fields: list[tuple[str, str]]
    end: int  # of its text
    undefined: list[str]  # abbreviations, which stand as they are


def entry_blocks(lines: Iterable[str]) -> Iterator[Block]:
    """Each begins with `@`. Inside a comment, only one at the very start of a line does."""
    comment_depth = 0

    def begins(line: str) -> bool:
        nonlocal comment_depth
        start = FIRST_LINE.match(line)
        is_first = start is not None and not (comment_depth > 0 and line[0] != "@")
        if start and is_first:
            comment_depth = int(start[1].lower() == "comment")
            line = line[start.end() :]
        if comment_depth > 0:
            comment_depth += line.count("{") - line.count("}")
        return is_first

    return blocks(lines, begins)


def parse(block: Block, strings: dict[str, str]) -> Parsed:
    """The first entry in the block. Raises ValueError with the reason."""
    text, start = block.text, START.search(block.text)
    assert start is not None
    kind, at, key = start[1].lower(), start.end(), ""
    fields: list[tuple[str, str]] = []
    undefined: list[str] = []
    if kind != "string" and (keyed := _KEY.match(text, at)):
        key, at = keyed[1], keyed.end()
    while name := _NAME.match(text, at):
        if name[2]:
            return Parsed(kind, key, fields, name.end(), undefined)
        value, at = _value(text, name.end(), strings, name[1])
        is_bare = text[name.end() : at] == value and value[:1].isalpha()
        undefined += [value] if is_bare and name[1].lower() != "month" else []
        fields.append((name[1].lower(), value))
    rest = text[at:].lstrip(" \t\n,")
    if not rest:
        raise ValueError("It has no closing brace.")
    line = block.line + text.count("\n", 0, len(text) - len(rest))
    raise ValueError(f"It is not valid BibTeX at line {line}: '{rest.splitlines()[0][:40]}'.")


def _value(text: str, at: int, strings: dict[str, str], name: str) -> tuple[str, int]:
    value = ""
    while True:
        if text[at : at + 1] in ("{", '"'):
            # BibTeX counts every brace, but most programs that write it escape a lone one.
            end = _closing(text, at, _DELIMITER) or _closing(text, at, _BARE_DELIMITER)
            if end is None:
                raise ValueError(f"The value of '{name}' is never closed.")
            value, at = value + text[at + 1 : end - 1], end
        elif word := _WORD.match(text, at):
            value, at = value + strings.get(word[0].lower(), word[0]), word.end()
        if len(value) > MAX_RECORD_SIZE:
            raise ValueError(f"The value of '{name}' grows to over 16 MB.")
        if not (joint := _JOINT.match(text, at)):
            return value, at
        at = joint.end()


def _closing(text: str, start: int, delimiters: re.Pattern[str]) -> int | None:
    depth, is_quoted = 0, text[start] == '"'
    for match in delimiters.finditer(text, start + 1):
        if depth == 0 and match[0] == ('"' if is_quoted else "}"):
            return match.end()
        depth += {"{": 1, "}": -1}.get(match[0], 0)
    return None
