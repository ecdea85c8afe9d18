"""A batch edit: what an edited export would change. Only cells that differ are read."""

import itertools
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from apps.core.errors import Invalid
from apps.metadata.formats.recognition import Opened
from apps.metadata.formats.spreadsheets.edits import edited
from apps.metadata.formats.spreadsheets.headings import HANDLE, OWN_COLUMNS, REVISION, SETS
from apps.metadata.formats.spreadsheets.reader import problem_with, unguarded
from apps.metadata.formats.spreadsheets.rewritten import is_rewritten
from apps.metadata.formats.spreadsheets.tables import Row, Table
from apps.metadata.formats.spreadsheets.writer import ADDED_COLUMN, added_cells, cells_of, several
from apps.metadata.reading import Position, UnreadableFile
from apps.metadata.record import Record
from apps.metadata.text import clean_line
from apps.registry.actors import Actor
from apps.repository.actions.batches import sets_of
from apps.repository.models import Document, Set
from apps.repository.rules import check_sets
from apps.transfer.sources import Source

BATCH = 1000
_KNOWN = {heading.casefold(): heading for heading in (*cells_of(Record()), *OWN_COLUMNS, "id")}


class Difference(NamedTuple):
    heading: str
    before: str
    after: str


@dataclass
class Edit:
    position: Position
    handle: str
    document_id: int = 0
    title: str = ""
    record: Record | None = None  # if it changes
    set_ids: set[int] | None = None  # likewise
    differences: list[Difference] = field(default_factory=list)
    ignored: list[Difference] = field(default_factory=list)  # as the spreadsheet's own doing
    problem: str = ""  # why the row is not applied


class Sheet:
    """Raises UnreadableFile if the source is not an export."""

    def __init__(self, actor: Actor, source: Source) -> None:
        self._actor, self._seen = actor, set[int]()
        self._parts = source.parts()  # which holds the file open
        self._table = _table_in(next(self._parts).opened)
        self._headings = [_KNOWN.get(each.casefold(), each) for each in self._table.headings]
        if not {HANDLE, REVISION} <= set(self._headings):
            raise UnreadableFile(
                "It needs the columns Handle and Revision. Start from a CSV file "
                "that this library exported for a librarian."
            )
        if twice := [h for h in _KNOWN.values() if self._headings.count(h) > 1]:
            raise UnreadableFile(f"It has two columns named {twice[0]}.")
        self.unused = [
            each
            for each in self._headings
            if each and each not in _KNOWN.values() and not each.startswith(ADDED_COLUMN)
        ]
        self._sets = {each.spec: each.pk for each in Set.objects.all()}

    def batches(self) -> Iterator[list[tuple[int, Row]]]:
        rows = enumerate(self._table.rows, start=1)
        while batch := list(itertools.islice(rows, BATCH)):
            yield batch

    def edits(self, rows: list[tuple[int, Row]]) -> list[Edit]:
        """Against the documents as they are now."""
        cells = [
            dict(zip(self._headings, map(unguarded, row.cells), strict=False)) for _, row in rows
        ]
        handles = [clean_line(each.get(HANDLE, "")) for each in cells]
        documents = Document.objects.managed_by(self._actor).filter(
            key__any=[h.lower() for h in handles]
        )
        found = {each.key: each for each in documents.select_related("current", "authority")}
        sets = sets_of([each.pk for each in found.values()])
        edits = []
        for (number, row), handle, given in zip(rows, handles, cells, strict=True):
            edits.append(edit := Edit(Position(number, row.line), handle))
            document = found.get(handle.lower())
            try:
                if problem := problem_with(row, len(self._headings)):
                    raise ValueError(problem)
                if document is None:
                    raise ValueError(
                        "You manage no document with this handle. New records go in by an import."
                    )
                self._compare(edit, document, sets[document.pk], given)
            except (ValueError, Invalid) as error:
                edit.problem = str(error)
        return edits

    def _compare(
        self, edit: Edit, document: Document, set_ids: set[int], given: Mapping[str, str]
    ) -> None:
        if document.pk in self._seen:
            raise ValueError("An earlier row has the same handle.")
        self._seen.add(document.pk)
        if document.current is None:
            raise ValueError("The document is withdrawn.")
        before, edit.document_id, edit.title = document.current.record, document.pk, document.title
        record = edited(before, given)
        keys = dict.fromkeys(each.key for each in before.added + record.added)
        old, new = (cells_of(each) | added_cells(each, keys) for each in (before, record))
        differences = [
            Difference(name, old[name], new[name]) for name in old if old[name] != new[name]
        ]
        wanted = self._set_ids(given[SETS]) if SETS in given else set_ids
        if wanted != set_ids:
            check_sets(document.authority, wanted - set_ids)
            differences.append(Difference(SETS, self._specs(set_ids), self._specs(wanted)))
        if differences and given.get(REVISION) != str(document.revision):
            raise ValueError(
                "The document was changed after this row was exported. Export it again."
            )
        edit.differences = differences
        edit.ignored = [
            Difference(name, old[name], given[name])
            for name in old
            if name in given and is_rewritten(old[name], given[name])
        ]
        edit.record = record if old != new else None
        edit.set_ids = wanted if wanted != set_ids else None

    def _set_ids(self, cell: str) -> set[int]:
        specs = set(re.findall(r"[^\s;|]+", cell))
        if unknown := specs - self._sets.keys():
            raise ValueError(f"There is no set '{min(unknown)}'.")
        return {self._sets[spec] for spec in specs}

    def _specs(self, ids: set[int]) -> str:
        return several(sorted(spec for spec, pk in self._sets.items() if pk in ids))


def _table_in(opened: Opened) -> Table:
    if opened.sheets is None:
        next(opened.items, None)  # raises the cause, if the file cannot be read at all
    if (table := next(opened.sheets or iter(()), None)) is None:
        raise UnreadableFile("A batch edit needs a spreadsheet: CSV or Excel.")
    return table
