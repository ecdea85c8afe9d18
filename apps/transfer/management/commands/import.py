import argparse
import codecs
import dataclasses
import json
import sys
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from rich.progress import Progress

from apps.core.errors import Refusal
from apps.metadata.fields import Field
from apps.metadata.formats.recognition import Settings
from apps.metadata.reading import UnreadableFile
from apps.registry.actions import DEFAULT_AUTHORITY
from apps.registry.actors import SYSTEM
from apps.repository.queries.formats import reading_settings
from apps.transfer.actions import Import, Options, runs
from apps.transfer.models import Run
from apps.transfer.report import Problem, Severity
from apps.transfer.sources import source_at
from apps.transfer.terminal import progress_bars, show_indexing, summary, write_problems


def encoding_name(name: str) -> str:
    try:
        b"a".decode(name, "ignore")
    except LookupError:
        raise argparse.ArgumentTypeError(f"there is no encoding '{name}'") from None
    return codecs.lookup(name).name


def column(given: str) -> tuple[str, Field | None]:
    heading, equals, name = (part.strip() for part in given.rpartition("="))
    if not equals or name not in ("", *Field):
        raise argparse.ArgumentTypeError(f"write HEADING=FIELD, with one of: {', '.join(Field)}")
    return heading, Field(name) if name else None


class Command(BaseCommand):
    help = (
        "Publish the records in files, folders or zip files. Each format is known by its content."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        add = parser.add_argument
        add("files", nargs="+", type=Path, metavar="FILE")
        add("--authority", default=DEFAULT_AUTHORITY, help="first half of the handles; made if new")
        add("--set", default="", help="a title, or a spec such as theses:2024; made if new")
        add("--update", action="store_true", help="change records that differ from the file")
        add("--dry-run", action="store_true", help="report what would happen, and store nothing")
        add("--json", action="store_true", help="print the report as one JSON object")
        add("--encoding", type=encoding_name, default=None, help="if the files are not Unicode")
        add(
            "--column",
            type=column,
            action="append",
            default=[],
            metavar="HEADING=FIELD",
            help="what a spreadsheet's column means; with no FIELD it is not used",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        wanted = Options(
            options["authority"], options["set"], options["update"], options["dry_run"]
        )
        try:
            importing = Import(SYSTEM, wanted)
        except Refusal as refusal:
            raise CommandError(refusal) from refusal
        settings = reading_settings(options["encoding"] or "", dict(options["column"]))
        with progress_bars() as bars:
            with ExitStack() as stack:
                names = ", ".join(path.name or str(path) for path in options["files"])
                run = (
                    None if wanted.dry_run else stack.enter_context(runs.recorded(importing, names))
                )
                for path in options["files"]:
                    _add(importing, path, settings, bars, run)
            if run:
                show_indexing(bars)
        report = importing.report
        if options["json"]:
            self.stdout.write(json.dumps(dataclasses.asdict(report)))
        else:
            write_problems(self.stderr, report.problems)
            self.stdout.write(
                summary(report) + ("" if run else " This was a dry run: nothing was stored.")
            )
            if run and (report.created or report.updated or report.deleted):
                self.stderr.write(_how_to_undo(run), lambda text: text)
        if report.failed:
            sys.exit(1)


def _how_to_undo(run: Run) -> str:
    unfinished = Run.objects.filter(name=run.name, state__in=(Run.State.RUNNING, Run.State.STOPPED))
    earlier = [
        f", and then {each.pk}, which was interrupted" for each in unfinished.order_by("-pk")
    ]
    return f"To take it back: opendlib undo-import {run.pk}{''.join(earlier)}"


def _add(
    importing: Import, path: Path, settings: Settings, bars: Progress, run: Run | None
) -> None:
    bar, before = bars.add_task(path.name, total=1), importing.seen
    try:
        with source_at(path, settings) as source:
            tell = runs.reporter(run, importing.report, lambda: source.progress) if run else None

            def show() -> None:
                count = importing.seen - before
                bars.update(bar, completed=source.progress, description=f"{path.name}: {count:,}")
                if tell:
                    tell()

            importing.on_progress = show
            importing.add_source(source)
    except UnreadableFile as error:
        importing.report.add(Problem(Severity.ERROR, str(path), str(error)))
    bars.update(bar, completed=1)
