"""A spreadsheet as rows of text below a row of headings."""

import collections
import csv
import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from apps.metadata.decoding import TextStream
from apps.metadata.fields import Field
from apps.metadata.formats.spreadsheets.headings import columns_of
from apps.metadata.reading import MAX_RECORD_SIZE
from apps.metadata.text import clean_line

DELIMITERS = (",", "\t", ";", "|")
ROWS_SEARCHED = 30  # for the headings
csv.field_size_limit(MAX_RECORD_SIZE)


class Row(NamedTuple):
    line: int
    cells: list[str]
    problem: str = ""  # why it cannot be read
    is_repaired: bool = False


@dataclass
class Table:
    headings: list[str]
    rows: Iterator[Row]
    name: str = ""  # of a workbook's sheet


def table_of(rows: Iterator[Row], name: str = "") -> Table | None:
    first = list(itertools.islice(rows, ROWS_SEARCHED))
    if not first:
        return None
    place = max(range(len(first)), key=lambda n: _likeness(first[n].cells))
    headings = [clean_line(cell) for cell in first[place].cells]
    return Table(headings, itertools.chain(first[place + 1 :], rows), name)


def _likeness(cells: Sequence[str]) -> tuple[int, bool, int]:
    """To a row of headings. Failing any that are known, it is the first full row."""
    known = {each.field for each in columns_of([clean_line(c)[:100] for c in cells[:500]], {})}
    known.discard(None)
    filled = sum(1 for cell in cells if cell.strip())
    return (
        len(known) if len(known) > 1 or Field.TITLE in known else 0,
        Field.TITLE in known,
        min(filled, 2) if not known else filled,
    )


def delimiter_in(head: str, *, known_only: bool = False) -> str:
    """Nothing if the text does not look like a table, or like one with known headings."""
    if stated := re.match(r'"?sep=(.)"?\s', head):  # Excel's own hint
        return stated[1]
    lines = re.split(r"\r\n?|\n", head)[: ROWS_SEARCHED * 3]

    def fitness(delimiter: str) -> tuple[int, int]:
        rows = [row.cells for row in _parsed((f"{line}\n" for line in lines), delimiter)]
        widths = collections.Counter(len(cells) for cells in rows if len(cells) > 1)
        steady = max(widths.values(), default=0)
        known = max((_likeness(cells)[0] for cells in rows[:ROWS_SEARCHED]), default=0)
        return known, steady if steady > 1 and steady * 4 >= len(rows) * 3 else 0

    best = max(DELIMITERS, key=fitness)
    known, steady = fitness(best)
    return best if known > int(known_only) or (steady and not known_only) else ""


def text_rows(stream: TextStream, delimiter: str) -> Iterator[Row]:
    for row in _parsed(stream.lines(), delimiter):
        try:
            text, encoding = stream.repair("\0".join(cell.replace("\0", "") for cell in row.cells))
        except ValueError as error:
            yield Row(row.line, [], str(error))
        else:
            yield Row(row.line, text.split("\0"), row.problem, encoding != stream.encoding)


def _parsed(lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    """After a quote that is never closed, reading goes on from the next line."""
    source, again = iter(lines), collections.deque[str]()
    held: list[str] = []

    def feed() -> Iterator[str]:
        while (line := again.popleft() if again else next(source, None)) is not None:
            held.append(line)
            yield line

    number, width = 1, 0
    while True:
        held.clear()
        try:
            reader = csv.reader(feed(), delimiter=delimiter, skipinitialspace=True, strict=True)
            cells, problem = next(reader, None), ""
        except csv.Error:
            again.extendleft(reversed(held[1:]))
            del held[1:]
            # A quote may be only a part of the text, as in `"Hamlet" revisited`.
            cells = _loosely(held[0], delimiter)
            is_whole = held[0].count('"') % 2 == 0 or (len(cells) == width and delimiter == "\t")
            problem = "" if is_whole else "A quotation mark in it is never closed."
        if cells is None:
            return
        if any(cell.strip() for cell in cells):
            yield Row(number, cells, problem)
            width = width or len(cells)
        number += len(held)


def _loosely(line: str, delimiter: str) -> list[str]:
    mark = re.escape(delimiter)
    cell = re.compile(rf'(?:^|{mark})(?: *"((?:[^"]|"")*+)" *(?={mark}|$)|([^{mark}]*))')
    return [quoted.replace('""', '"') or bare for quoted, bare in cell.findall(line.rstrip("\n"))]
