import argparse
import codecs
import dataclasses
import json
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from rich.console import Console
from rich.progress import Progress, TextColumn

from apps.core.errors import Refusal
from apps.index import follower
from apps.metadata.formats import csl
from apps.metadata.reading import BadEntry, Entry, UnreadableFile
from apps.metadata.text import clean_line
from apps.registry.actions import DEFAULT_AUTHORITY
from apps.registry.actors import SYSTEM
from apps.transfer.actions import Import, Options
from apps.transfer.report import Report, Severity

RECORDS_PER_REDRAW = 200
WARNINGS_SHOWN = 30


def encoding_name(name: str) -> str:
    try:
        b"a".decode(name, "ignore")
    except LookupError:
        raise argparse.ArgumentTypeError(f"there is no encoding '{name}'") from None
    return codecs.lookup(name).name


class Command(BaseCommand):
    help = "Publish the records in CSL-JSON files: arrays or lines, gzipped or not."

    def add_arguments(self, parser: CommandParser) -> None:
        add = parser.add_argument
        add("files", nargs="+", type=Path, metavar="FILE")
        add("--authority", default=DEFAULT_AUTHORITY, help="first half of the handles; made if new")
        add("--set", default="", help="a title, or a spec such as theses:2024; made if new")
        add("--update", action="store_true", help="change records that differ from the file")
        add("--dry-run", action="store_true", help="report what would happen, and store nothing")
        add("--json", action="store_true", help="print the report as one JSON object")
        add("--encoding", type=encoding_name, default=None, help="if the files are not Unicode")

    def handle(self, *args: Any, **options: Any) -> None:
        wanted = Options(
            options["authority"], options["set"], options["update"], options["dry_run"]
        )
        try:
            run = Import(SYSTEM, wanted)
        except Refusal as refusal:
            raise CommandError(refusal) from refusal
        console = Console(stderr=True)
        columns = (
            *Progress.get_default_columns()[1:],
            TextColumn("{task.description}", markup=False),
        )
        with Progress(*columns, console=console, disable=not console.is_terminal) as progress:
            for path in options["files"]:
                run.add_file(str(path), _entries(path, options["encoding"] or "", progress))
            if not wanted.dry_run:
                _index(progress)
        if options["json"]:
            self.stdout.write(json.dumps(dataclasses.asdict(run.report)))
        else:
            self._summarise(run.report, wanted.dry_run)
        if run.report.failed:
            sys.exit(1)

    def _summarise(self, report: Report, dry_run: bool) -> None:
        warnings = 0
        for problem in report.problems:
            warnings += problem.severity is Severity.WARNING
            if problem.severity is Severity.ERROR or warnings <= WARNINGS_SHOWN:
                self.stderr.write(clean_line(str(problem)))
        if warnings > WARNINGS_SHOWN:
            self.stderr.write(
                f"{warnings - WARNINGS_SHOWN:,} more warnings; --json lists them all."
            )
        self.stdout.write(
            f"{report.created:,} created, {report.updated:,} updated, "
            f"{report.unchanged:,} unchanged, {report.failed:,} failed."
            + (" This was a dry run: nothing was stored." if dry_run else "")
        )


def _entries(path: Path, encoding: str, progress: Progress) -> Iterator[Entry | BadEntry]:
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size if file.seekable() else None
            task = progress.add_task(path.name, total=size)
            for count, entry in enumerate(csl.read(file, encoding), start=1):
                if count % RECORDS_PER_REDRAW == 0:
                    done = file.tell() if size else 0
                    progress.update(task, completed=done, description=f"{path.name}: {count:,}")
                yield entry
            progress.update(task, total=1, completed=1, description=path.name)
    except OSError as error:
        raise UnreadableFile(f"The file cannot be read: {error.strerror}.") from error


def _index(progress: Progress) -> None:
    """The command ends when its records can be found, whether or not a worker helps."""
    total = follower.pending()
    task = progress.add_task("Indexing", total=total)
    follower.catch_up(
        wait=True, on_progress=lambda: progress.update(task, completed=total - follower.pending())
    )
    progress.update(task, total=1, completed=1)
