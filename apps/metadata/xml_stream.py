"""Cutting a long XML text into records, each parsed alone so that a broken one spoils no other."""

import html.entities
import re
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass

from lxml import etree

from apps.metadata import xml
from apps.metadata.reading import MAX_RECORD_SIZE, UnreadableFile, record_too_long

_SKIPPED = r"<!--(?:.*?-->|.*\Z)|<!\[CDATA\[(?:.*?\]\]>|.*\Z)"
_TAG = re.compile(rf"{_SKIPPED}|<(/?)([\w.:-]+)(?:\s[^<>]*?)?(/?)>", re.DOTALL)
_DOCTYPE = re.compile(r"<!DOCTYPE[^\[>]*(\[.*?\])\s*>", re.DOTALL)
_DC_ELEMENT = re.compile(r"(?:dc|dcterms|dct|dcq):(?!dc$)")
_INSIDE_AN_ENVELOPE = re.compile(r"<(?:[\w.-]+:)?(?:metadata|recordData)(?:\s[^<>]*)?>\s*\Z")
_PREFIX = re.compile(r"(?:<|\s)([A-Za-z_][\w.-]*):[\w.-]+(?=[\s/>=])")
_AMPERSAND = re.compile(rf"{_SKIPPED}|&(?!#\d+;|#x[0-9A-Fa-f]+;)(?:(\w+);)?", re.DOTALL)
_CONTROL_REFERENCE = re.compile(
    r"&#(?:x0*(?:1?[0-8BCEF]|1[9AD])|0*(?:[0-8]|1[124-9]|2\d|3[01]));", re.I
)
REPAIRED = "It had characters or entities that XML does not allow, which were mended."


@dataclass(frozen=True, slots=True)
class Fragment:
    line: int
    text: str
    is_whole: bool = True


def outline(head: str, record_names: Collection[str]) -> tuple[str, str]:
    """The local names of the root, and of the records if the text has any."""
    path: list[str] = []
    root = ""
    for match in _TAG.finditer(head):
        is_end, name, is_empty = match.groups()
        if is_end:
            del path[-1:]
        elif name:
            local = name.rpartition(":")[2]
            root = root or local
            if local in record_names:
                return root, local
            if _DC_ELEMENT.match(name) and path:
                return root, path[-1]
            path += [] if is_empty else [local]
    return root, ""


def fragments(
    chunks: Iterable[str], root: str, name: str, on_frame: Callable[[str], object] = len
) -> Iterator[Fragment]:
    """The elements of this local name. One lies in another only as an envelope's content."""
    cutter = Cutter(root, name, on_frame)
    yield from cutter.cut(chunks)
    if not (cutter.depth or cutter.has_ended):
        raise UnreadableFile(f"The file ends before its '</{root}>', so it may be cut short.")


class Cutter:
    def __init__(self, root: str, name: str, on_frame: Callable[[str], object]) -> None:
        """`on_frame` is given, in order, the text that lies outside the elements."""
        names = f"{re.escape(name)}|{re.escape(root)}"
        tag = rf"<(/?)(?:[\w.-]+:)?({names})(?:\s[^<>]*?)?(/?)>"
        self._marks, self._name = re.compile(f"{_SKIPPED}|{tag}", re.DOTALL), name
        self.buffer, self.depth, self.has_ended = "", 0, root == name
        self.line, self._start, self._scanned = 1, 0, 0  # the line is that of the start
        self._on_frame, self._frame_start = on_frame, 0

    def cut(self, chunks: Iterable[str]) -> Iterator[Fragment]:
        for chunk in chunks:
            yield from self._feed(chunk)
        if self.depth:
            yield Fragment(self.line, self.buffer, is_whole=False)
        self._on_frame(self.buffer)

    def _feed(self, chunk: str) -> Iterator[Fragment]:
        self.buffer += chunk
        for match in self._marks.finditer(self.buffer, self._scanned):
            is_end, found, is_empty = match.groups()
            if not found and not match[0].endswith(("-->", "]]>")):
                break  # it goes on in the next chunk
            self._scanned = match.end()
            if found == self._name and not is_empty:
                yield from self._close() if is_end else self._open(match.start())
            elif found and found != self._name:
                self.has_ended = bool(is_end or is_empty)
        if not self.depth:
            self._on_frame(self.buffer[self._frame_start : self._scanned])
            self._move_to(self._scanned)
        self.buffer = self.buffer[self._start :]
        self._scanned, self._start, self._frame_start = self._scanned - self._start, 0, 0
        if len(self.buffer) > MAX_RECORD_SIZE:
            raise record_too_long(self.line)

    def _open(self, at: int) -> Iterator[Fragment]:
        if self.depth == 1 and _INSIDE_AN_ENVELOPE.search(self.buffer, max(at - 2000, 0), at):
            self.depth = 2
            return
        if self.depth:
            yield Fragment(self.line, self.buffer[self._start : at], is_whole=False)
        else:
            self._on_frame(self.buffer[self._frame_start : at])
        self._move_to(at)
        self.depth = 1

    def _close(self) -> Iterator[Fragment]:
        if self.depth == 1:
            yield Fragment(self.line, self.buffer[self._start : self._scanned])
            self._frame_start = self._scanned
        self.depth = max(self.depth - 1, 0)

    def _move_to(self, at: int) -> None:
        self.line += self.buffer.count("\n", self._start, at)
        self._start = at


class FragmentParser:
    """Gives each record what the file declared around it."""

    def __init__(self, head: str) -> None:
        doctype = _DOCTYPE.search(head)
        self._entities = doctype[1].replace("\n", " ") if doctype else ""
        self._prefixes: set[str] = set()

    def parse(self, text: str, line: int) -> tuple[etree._Element, bool]:
        """With whether it had to be mended. Raises ValueError with the reason."""
        try:
            return self._parse(text), False
        except (etree.XMLSyntaxError, UnicodeError):
            self._prefixes = set(_PREFIX.findall(text)) - {"xml", "xmlns"}
        mended = _AMPERSAND.sub(self._entity, _CONTROL_REFERENCE.sub(" ", xml.legal(text)))
        try:
            return self._parse(mended), mended != text
        except etree.XMLSyntaxError as error:
            cause = re.sub(r",? line \d+(, column \d+)?|, use XML_PARSE_HUGE option", "", error.msg)
            place = line + (error.lineno or 1) - 1
            raise ValueError(
                f"It is not well-formed XML, at line {place}: {cause.strip()}."
            ) from error

    def _parse(self, text: str) -> etree._Element:
        declared = "".join(
            f' xmlns:{prefix}="urn:undeclared:{n}"' for n, prefix in enumerate(self._prefixes)
        )
        doctype = f"<!DOCTYPE w {self._entities}>" if self._entities else ""
        return xml.parse(f"{doctype}<w{declared}>{text}</w>".encode())[0]

    def _entity(self, match: re.Match[str]) -> str:
        name = match[1]
        if match[0][0] == "<" or name in ("amp", "lt", "gt", "quot", "apos"):
            return match[0]
        if name and re.search(rf"<!ENTITY\s+{name}\s", self._entities):
            return match[0]
        return xml.escape(html.entities.html5.get(f"{name};", match[0]))
