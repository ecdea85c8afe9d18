"""The values of a JSON array, or of JSON lines, one at a time.

Streaming parsers stop at the first error and forget the text. This keeps each value's exact
text and line, and carries on after a broken one.
"""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from apps.metadata.reading import MAX_RECORD_SIZE, UnreadableFile, record_too_long

_SEPARATORS = re.compile(r"[\s,\ufeff\x1a]*")
_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\\n]|\\.)*+"|[{}\[\]]')
_DECODER = json.JSONDecoder(strict=False)
# A value cut off inside a word such as `false` or `\u00e9` fails this near the end.
_LONGEST_TOKEN = 16
_AMPLE_CHARACTERS = 100_000  # enough to have seen the next record, if there is one
_FIRST_KEY = re.compile(r'\{\s*("[^"\\]{1,50}")')
_ANOTHER_TITLE = re.compile(r'"title"\s*:')


@dataclass(frozen=True, slots=True)
class Value:
    line: int
    text: str
    data: Any = None
    error: str = ""


def decode(text: str) -> Any:
    return _DECODER.decode(text)


class JsonStream:
    def __init__(self, chunks: Iterable[str]) -> None:
        self._chunks = iter(chunks)
        self._buffer = ""
        self._at = 0
        self._line = 1
        self._indent: str | None = ""  # before `_at` on its line; None if other text is there
        self._damage: UnreadableFile | None = None

    def __iter__(self) -> Iterator[Value]:
        in_array = False
        while character := self._next_character():
            if character == ("]" if in_array else "["):
                in_array = not in_array
                self._advance(self._at + 1)
            else:
                value = self._value()
                if value.error and self._damage and self._at == len(self._buffer):
                    break  # the damage cut this value short, and is the better explanation
                yield value
                # A broken last value may have swallowed the closing bracket.
                in_array = in_array and not (value.error and not self._next_character())
        if self._damage:
            raise self._damage
        if in_array:
            raise UnreadableFile("The file ends before its closing ']', so it may be cut short.")

    def _next_character(self) -> str:
        while True:
            separators = _SEPARATORS.match(self._buffer, self._at)
            self._advance(separators.end() if separators else self._at)
            if self._at < len(self._buffer) or not self._read_more():
                return self._buffer[self._at : self._at + 1]

    def _value(self) -> Value:
        line = self._line
        while True:
            try:
                data, end = _DECODER.raw_decode(self._buffer, self._at)
            except json.JSONDecodeError as error:
                near_end = len(self._buffer) - error.pos <= _LONGEST_TOKEN
                if (near_end or error.msg.startswith("Unterminated")) and self._read_more():
                    continue
                at_line = line + self._buffer.count("\n", self._at, error.pos)
                reason = f"{error.msg.removesuffix(' at')} at line {at_line}"
            except RecursionError:
                reason = "It is nested too deeply"
            except ValueError:
                reason = "A number in it is too long"
            else:
                # A number may go on in the next chunk.
                if end == len(self._buffer) and self._buffer[-1].isdigit() and self._read_more():
                    continue
                return Value(line, self._advance(end), data)
            text = self._advance(self._end_of_broken_value())
            if (titles := len(_ANOTHER_TITLE.findall(text))) > 1:
                reason += f". Its end is not clear, so about {titles - 1:,} more were not read"
            return Value(line, text, error=reason)

    def _end_of_broken_value(self) -> int:
        """Where the next value starts. Brackets are trusted last: they may be what is broken."""
        while True:
            if starts := list(
                filter(None, (self._next_line_like_this(), self._next_begun_alike()))
            ):
                return min(starts)
            is_ample = len(self._buffer) - self._at > _AMPLE_CHARACTERS
            if is_ample or not self._read_more():
                if end := self._matching_bracket():
                    return end
                if not (is_ample and self._read_more()):
                    return len(self._buffer)

    def _next_line_like_this(self) -> int | None:
        if self._indent is None:
            return None
        found = self._buffer.find(f"\n{self._indent}{{", self._at)
        return found if found >= 0 else None

    def _next_begun_alike(self) -> int | None:
        """The next object in a list that has the same first key."""
        first_key = _FIRST_KEY.match(self._buffer, self._at)
        if first_key is None:
            return None
        alike = re.compile(rf"[,\n]\s*+(\{{\s*{re.escape(first_key[1])}\s*:)")
        found = alike.search(self._buffer, self._at)
        return found.start(1) if found else None

    def _matching_bracket(self) -> int | None:
        if self._buffer[self._at] != "{":
            return None
        depth = 0
        for token in _STRING_OR_BRACKET.finditer(self._buffer, self._at):
            depth += {"{": 1, "}": -1}.get(token[0], 0)
            if depth == 0:
                return token.end()
        return None

    def _advance(self, end: int) -> str:
        passed = self._buffer[self._at : end]
        self._at = end
        self._line += passed.count("\n")
        _, newline, tail = passed.rpartition("\n")
        before = "" if newline else self._indent
        self._indent = None if before is None or tail.strip() else before + tail
        return passed

    def _read_more(self) -> bool:
        """Add to the buffer, at least doubling a long value so that rereading it stays cheap."""
        rest = self._buffer[self._at :]
        if len(rest) > MAX_RECORD_SIZE:
            raise record_too_long(self._line)
        chunks, size = [], 0
        try:
            for chunk in self._chunks:
                chunks.append(chunk)
                size += len(chunk)
                if size > len(rest):
                    break
        except UnreadableFile as damage:
            self._damage = damage
        if size:
            self._buffer, self._at = rest + "".join(chunks), 0
        return size > 0
