"""What an upload would bring, from its first records. Nothing is stored."""

import collections
import itertools
from dataclasses import dataclass, field
from typing import NamedTuple

from apps.metadata.formats.spreadsheets.headings import Column, columns_of
from apps.metadata.reading import BadEntry, Entry, Gone, Remark, UnreadableFile
from apps.metadata.record import Record
from apps.registry.actors import Actor
from apps.repository.access import Access
from apps.transfer.actions.importing import unused_fields
from apps.transfer.actions.runs import opened
from apps.transfer.attaching import access_under
from apps.transfer.editing import Difference, Edit, Sheet
from apps.transfer.models import Run
from apps.transfer.report import Problem, Report, Severity
from apps.transfer.sources import Part

RECORDS_READ, RECORDS_SHOWN, TABLES_READ = 200, 5, 10
EDITS_SHOWN = 200


class File(NamedTuple):
    name: str
    is_there: bool
    is_outside: bool
    access: Access


class Sample(NamedTuple):
    record: Record
    files: list[File]


@dataclass
class Preview:
    formats: list[str] = field(default_factory=list)
    samples: list[Sample] = field(default_factory=list)
    report: Report = field(default_factory=Report)
    count: int = 0
    is_whole: bool = True  # nothing is left unread


def preview(run: Run) -> Preview:
    found, unused = Preview(), collections.Counter[str]()
    try:
        with opened(run) as source:
            for part in source.parts():
                _read(part, found, unused)
                if not found.is_whole:
                    break
    except UnreadableFile as error:
        found.report.add(Problem(Severity.ERROR, run.name, str(error)))
    if unused:
        found.report.problems.insert(0, Problem(Severity.WARNING, run.name, unused_fields(unused)))
    return found


def _read(part: Part, found: Preview, unused: "collections.Counter[str]") -> None:
    found.formats += {part.opened.format} - {"", *found.formats}
    try:
        for item in part.opened.items:
            if isinstance(item, Remark):
                found.report.add(Problem(Severity.WARNING, part.name, item.message))
            elif found.count == RECORDS_READ:
                found.is_whole = False
                return
            elif isinstance(item, BadEntry):
                found.report.note(part.name, item, item.reason, Severity.ERROR)
            elif not isinstance(item, Gone):
                _add(part, item, found)
                unused.update({extra.name for extra in item.record.extras})
            found.count += not isinstance(item, Remark)
    except UnreadableFile as error:
        found.report.add(Problem(Severity.ERROR, part.name, str(error)))


def _add(part: Part, entry: Entry, found: Preview) -> None:
    files, warnings = [], list(entry.warnings)
    for each in entry.attachments:
        is_there = bool(each.content or any(map(part.shelf.find, each.paths)))
        name = each.paths[0] if each.paths and (is_there or not each.url) else each.url
        files.append(
            File(
                name,
                is_there,
                not is_there and bool(each.url),
                access_under(each.restriction).as_of_today(),
            )
        )
        warnings += [] if is_there or each.url else [f"The file '{name}' is not in the upload."]
    for warning in warnings:
        found.report.note(part.name, entry, warning)
    if len(found.samples) < RECORDS_SHOWN:
        found.samples.append(Sample(entry.record, files))


def columns_in(run: Run) -> dict[str, tuple[Column, str]]:
    """Each heading of its spreadsheets, with what it is known to mean and a value from below it."""
    found: dict[str, tuple[Column, str]] = {}
    try:
        with opened(run) as source:
            tables = (
                t
                for part in itertools.islice(source.parts(), TABLES_READ)
                for t in part.opened.sheets or ()
            )
            for table in itertools.islice(tables, TABLES_READ):
                rows = [row.cells for row in itertools.islice(table.rows, 50)]
                for place, column in enumerate(columns_of(table.headings, {})):
                    example = next((r[place] for r in rows if r[place:] and r[place].strip()), "")
                    if column.heading:
                        found.setdefault(column.heading, (column, example[:200]))
    except UnreadableFile:
        pass  # the preview says why
    return found


@dataclass
class Review:
    edits: list[Edit] = field(default_factory=list)  # the first that change something
    refused: list[Edit] = field(default_factory=list)  # likewise
    counts: Report = field(default_factory=Report)
    by_column: dict[str, int] = field(default_factory=dict)
    unused: list[str] = field(default_factory=list)
    ignored: list[tuple[str, Difference]] = field(default_factory=list)  # the first, by handle
    ignored_count: int = 0


def review(actor: Actor, run: Run) -> Review:
    """Of a batch edit, whole. Raises UnreadableFile."""
    found = Review()
    with opened(run) as source:
        sheet = Sheet(actor, source)
        found.unused = sheet.unused
        for edit in (each for rows in sheet.batches() for each in sheet.edits(rows)):
            found.counts.failed += bool(edit.problem)
            found.counts.updated += bool(edit.differences)
            found.counts.unchanged += not (edit.problem or edit.differences)
            for heading, _before, _after in edit.differences:
                found.by_column[heading] = found.by_column.get(heading, 0) + 1
            found.ignored_count += len(edit.ignored)
            found.ignored += [(edit.handle, each) for each in edit.ignored]
            del found.ignored[EDITS_SHOWN:]
            shown = found.refused if edit.problem else found.edits
            if (edit.problem or edit.differences) and len(shown) < EDITS_SHOWN:
                shown.append(edit)
    return found
