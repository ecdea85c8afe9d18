import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

from apps.metadata.building import Builder
from apps.metadata.decoding import NOT_UTF8
from apps.metadata.fields import NAMES, SCHEMES, Field
from apps.metadata.formats.spreadsheets.headings import OWN_COLUMNS, Column, columns_of
from apps.metadata.formats.spreadsheets.tables import Row, Table
from apps.metadata.formats.spreadsheets.writer import ADDED_COLUMN
from apps.metadata.names import split_names
from apps.metadata.reading import BadEntry, Entry, Item, Position, Remark, Source, UnknownFormat
from apps.metadata.record import Added
from apps.metadata.text import clean_line, clean_paragraphs, without_emphasis

REPEATABLE = (*NAMES, *SCHEMES, Field.IDENTIFIER, Field.SUBJECT, Field.LANGUAGE, Field.LICENCE)
_GUARDED_FORMULA = re.compile(r"^'(?='*[=+\-@])")
_AUTHORITY_KEY = re.compile(r"::.*::-?\d+\s*$")  # DSpace's, with its confidence
_NOTHING = ("[No author name available]", "[No abstract available]")  # as Scopus says it


class NoTitleColumn(UnknownFormat):
    def __init__(self, headings: Sequence[str]) -> None:
        listed = ", ".join(f"'{each[:40]}'" for each in headings[:30])
        super().__init__(f"No column is known to hold the title. Say which does, of {listed}.")


def read(tables: Iterable[Table], chosen: Mapping[str, Field | None]) -> Iterator[Item]:
    number, passed_over = 0, []
    is_any_read, unknown = False, {each.casefold() for each in chosen}
    for table in tables:
        columns = columns_of(table.headings, chosen)
        if all(each.field is not Field.TITLE for each in columns):
            passed_over.append(table)
            continue
        is_any_read = True
        unknown -= {each.casefold() for each in table.headings}
        if set(table.headings) >= set(OWN_COLUMNS):
            yield Remark(
                f"The columns {', '.join(OWN_COLUMNS)} are for a batch edit, and were not used."
            )
        for row in table.rows:
            if row.cells != table.headings:  # repeated where two files were joined
                number += 1
                yield _entry(Position(number, row.line), columns, row)
    if not is_any_read:
        raise (
            NoTitleColumn(passed_over[0].headings)
            if passed_over
            else UnknownFormat("The file is empty.")
        )
    for heading in sorted(unknown):
        yield Remark(f"It has no column '{heading}', so what was said of that had no effect.")
    for table in passed_over:
        yield Remark(f"The sheet '{table.name}' has no title column, and was not read.")


def problem_with(row: Row, width: int) -> str:
    if not row.problem and any(cell.strip() for cell in row.cells[width:]):
        return (
            f"It has {len(row.cells)} cells below {width} headings. "
            "A value that has the separator in it needs quotation marks."
        )
    return row.problem


def _entry(position: Position, columns: Sequence[Column], row: Row) -> Entry | BadEntry:
    if problem := problem_with(row, len(columns)):
        return BadEntry(position, problem)
    builder = built(columns, row.cells)
    builder.warnings += [NOT_UTF8] * row.is_repaired
    text = io.StringIO()
    csv.writer(text).writerows(
        zip(*((c.heading, v) for c, v in zip(columns, row.cells, strict=False) if v), strict=True)
    )
    return builder.entry(position, Source(text.getvalue().encode(), "text/csv"))


def built(columns: Sequence[Column], cells: Sequence[str]) -> Builder:
    builder = Builder("column")
    own = OWN_COLUMNS if {c.heading for c in columns} >= set(OWN_COLUMNS) else ()
    numbered = enumerate(zip(columns, cells, strict=False), start=1)
    # Names keep the order of their columns.
    for number, (column, cell) in sorted(
        numbered, key=lambda n: n[1][0].rank * (n[1][0].field not in NAMES)
    ):
        text = without_emphasis(unguarded(cell))
        if column.heading in own:
            continue
        if column.heading.startswith(ADDED_COLUMN):
            builder.added += added_in(column.heading, unguarded(cell))
        elif column.field is None:
            builder.keep(column.heading or f"column {number}", text)
        elif text and text not in _NOTHING:
            for value in _values(column, text):
                builder.put(column.field, value, column.language, column.heading)
    return builder


def added_in(heading: str, cell: str) -> list[Added]:
    key = clean_line(heading.removeprefix(ADDED_COLUMN))
    return [Added(key, each) for each in clean_paragraphs(cell).splitlines()]


def unguarded(cell: str) -> str:
    return _GUARDED_FORMULA.sub("", cell.strip())


def _values(column: Column, text: str) -> list[str]:
    if column.field is Field.FILE:
        return [text]
    if column.separator == "||":
        return [_AUTHORITY_KEY.sub("", each) for each in text.split("||")]
    if "||" in text and column.field in REPEATABLE:
        return text.split("||")
    if column.field not in REPEATABLE:
        return [text]
    if column.field in (Field.URL, Field.DOI, Field.IDENTIFIER, Field.LICENCE):
        return re.split(r";\s+|[;,|]\s*(?=https?://)|\^\^|\n", text)  # `;` may be inside one
    if column.field in (Field.ISBN, Field.ISSN):
        return re.split(r"[;,]\s*", text)
    values = re.split(rf"{column.separator}|\||\^\^", text)  # the last two are Omeka's
    values = text.splitlines() if len(values) == 1 else values
    is_list = column.field in NAMES and column.field is not Field.ORGANISATION
    return [name for each in values for name in split_names(each)] if is_list else values
