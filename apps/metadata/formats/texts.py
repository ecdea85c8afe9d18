"""What the formats that are lines of text share."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from apps.metadata.building import Builder
from apps.metadata.decoding import NOT_UTF8, TextStream
from apps.metadata.reading import MAX_RECORD_SIZE, BadEntry, Entry, Position, record_too_long


class Block(NamedTuple):
    line: int
    text: str


def blocks(lines: Iterable[str], begins: Callable[[str], object]) -> Iterator[Block]:
    """From each line that begins one to the next. What stands before the first is a banner."""
    held: list[str] = []
    start = size = 0
    for number, line in enumerate(lines, start=1):
        # Files that were joined end to end have a byte-order mark at each joint.
        if begins(line := line.removeprefix("\ufeff")):
            if held:
                yield Block(start, "".join(held))
            held, start, size = [], number, 0
        if start:
            held.append(line)
            size += len(line)
            if size > MAX_RECORD_SIZE:
                raise record_too_long(start)
    if held:
        yield Block(start, "".join(held))


def entry_from(
    stream: TextStream,
    block: Block,
    number: int,
    content_type: str,
    build: Callable[[Block], Builder],
) -> Entry | BadEntry:
    """`build` may raise ValueError with the reason."""
    position = Position(number, block.line)
    try:
        text, encoding = stream.repair(block.text)
        builder = build(Block(block.line, text))
    except ValueError as error:
        return BadEntry(position, str(error))
    if encoding != stream.encoding:
        builder.warnings.append(NOT_UTF8)
    return builder.entry(position, stream.source(block.text.strip(), content_type, encoding))
