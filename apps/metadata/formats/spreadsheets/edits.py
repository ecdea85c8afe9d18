"""A record changed by its edited row. What a cell cannot show, such as a translation, stays."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeVar

from msgspec import structs

from apps.metadata.formats.spreadsheets.headings import columns_of
from apps.metadata.formats.spreadsheets.reader import added_in, built
from apps.metadata.formats.spreadsheets.rewritten import check_letters, is_edit
from apps.metadata.formats.spreadsheets.writer import ADDED_COLUMN, added_cells, cells_of
from apps.metadata.identifiers import labelled
from apps.metadata.names import marked
from apps.metadata.record import Record, Text
from apps.metadata.text import clean_line, clean_paragraphs, is_legible

T = TypeVar("T")
_COLUMNS = {each.heading: each for each in columns_of(list(cells_of(Record())), {})}
_FIRST_OF = {"Title": "titles", "Other title": "alternative_titles", "Abstract": "abstracts"}
_FIRST_OF["Terms of use"] = "rights"
_PLAIN = ("Genre", "Volume", "Issue", "Number", "Pages", "Series", "Edition", "Publisher", "Place")
_WHOLE = {each: each.lower() for each in (*_PLAIN, "Type", "Licence")}
_WHOLE |= {"Date": "issued", "Published in": "container", "Language": "languages"}
# Lists, each with its columns and the way that a cell shows one of its values.
_LISTS: dict[str, tuple[tuple[str, ...], Callable[[Any], str]]] = {
    "creators": (("Authors",), marked),
    "contributors": (
        ("Editors", "Translators", "Advisors", "Contributors"),
        lambda n: f"{marked(n)} {n.role if n.role in ('editor', 'translator', 'advisor') else ''}",
    ),
    "subjects": (("Subjects",), lambda subject: subject.value),
    "identifiers": (("DOI", "URL", "ISBN", "ISSN", "Other identifiers"), labelled),
}


def edited(record: Record, given: Mapping[str, str]) -> Record:
    """Raises ValueError with the reason."""
    record = _with_added(record, given)
    shown = cells_of(record)
    changed = {h: given[h] for h in shown if h in given and is_edit(shown[h], given[h])}
    if not changed:
        return record
    changes: dict[str, Any] = {}
    for heading, cell in changed.items():
        check_letters(heading, shown[heading], cell)
        read = _read({heading: cell})
        if name := _FIRST_OF.get(heading):
            changes[name] = _first_replaced(
                getattr(record, name),
                clean_paragraphs(cell) if name in ("abstracts", "rights") else clean_line(cell),
            )
        elif name := _WHOLE.get(heading):
            changes[name] = getattr(read, name)
        if heading == "Type" and cell and not read.type:
            raise ValueError(f"'{cell}' is not a type. Other words for it belong under Genre.")
    if "Notes" in changed:
        changes["notes"] = tuple(
            _reusing(record.notes, map(Text, clean_paragraphs(changed["Notes"]).splitlines()), str)
        )
    for name, (headings, as_text) in _LISTS.items():
        if changed.keys() & headings:
            cells = {each: changed.get(each, shown[each]) for each in headings}
            changes[name] = _reusing(getattr(record, name), getattr(_read(cells), name), as_text)
    if "Title" in changed and not is_legible(changed["Title"]):
        raise ValueError("It has no title.")
    return structs.replace(record, **changes)


def _with_added(record: Record, given: Mapping[str, str]) -> Record:
    keys = [each.removeprefix(ADDED_COLUMN) for each in given if each.startswith(ADDED_COLUMN)]
    for key, (heading, shown) in zip(keys, added_cells(record, keys).items(), strict=True):
        if is_edit(shown, given[heading]):
            check_letters(heading, shown, given[heading])
            others = (each for each in record.added if each.key != key)
            label = next((each.label for each in record.added if each.key == key), "")
            new = (structs.replace(each, label=label) for each in added_in(heading, given[heading]))
            record = structs.replace(record, added=(*others, *new))
    return record


def _read(cells: Mapping[str, str]) -> Record:
    builder = built([_COLUMNS[heading] for heading in cells], list(cells.values()))
    record = builder.record()
    if builder.warnings:
        raise ValueError(
            re.sub(r" was kept as text|, and was kept .*(?=\.$)", "", builder.warnings[0])
        )
    return record


def _first_replaced(texts: Sequence[Text], value: str) -> tuple[Text, ...]:
    first = [Text(value, texts[0].language if texts else "")] if value else []
    return (*first, *texts[1:])


def _reusing(old: Sequence[T], new: Iterable[T], as_text: Callable[[T], str]) -> tuple[T, ...]:
    """A value that reads as it did keeps all that stood behind it, such as an affiliation."""
    known = {as_text(each): each for each in old}
    return tuple(known.get(as_text(each), each) for each in new)
