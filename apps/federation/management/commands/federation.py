from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from apps.core.errors import Invalid, Refusal
from apps.federation.standings import standings
from apps.meta import actions, files
from apps.meta.checking import doubts_about
from apps.meta.models import State
from apps.meta.queries import UNDIVIDED, the_map
from apps.registry.actors import SYSTEM
from apps.transfer.terminal import progress_bars, show_indexing


class Command(BaseCommand):
    help = "Show the federation's instances, or change it."

    def add_arguments(self, parser: CommandParser) -> None:
        jobs = parser.add_subparsers(dest="job")
        load = jobs.add_parser("load", help="set it up from a TOML file, and build its indexes")
        load.add_argument("file", type=Path)
        jobs.add_parser("dump", help="write its set-up as TOML")
        jobs.add_parser("end", help="go back to one instance of each service")
        change = jobs.add_parser("set", help="take an instance down, slow it, or bring it up")
        change.add_argument("instance")
        change.add_argument("condition", choices=State.Condition.values)
        change.add_argument("seconds", nargs="?", type=float, default=5, help="if it is slow")

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            match options["job"]:
                case "dump":
                    self.stdout.write(files.written(the_map().setup).decode())
                    return
                case "load":
                    actions.save_setup(SYSTEM, files.read_setup(_content(options["file"])))
                    for each in doubts_about(the_map().setup):
                        self.stderr.write(f"warning: {each}", self.style.WARNING)
                    with progress_bars() as bars:
                        show_indexing(bars)
                case "end":
                    actions.save_setup(SYSTEM, UNDIVIDED)
                case "set":
                    condition = State.Condition(options["condition"])
                    actions.set_condition(
                        SYSTEM, options["instance"], condition, options["seconds"]
                    )
        except Refusal as refusal:
            raise CommandError(refusal) from refusal
        self._show()

    def _show(self) -> None:
        if not (federation := the_map()).revision:
            self.stdout.write("This library has no federation: each service has one instance.")
            return
        rows = [
            (
                s.instance.name,
                s.instance.service,
                s.health,
                "" if s.lag is None else f"lag {s.lag}",
                s.share,
            )
            for s in standings(federation)
        ]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        for row in rows:
            self.stdout.write("  ".join(map(str.ljust, row, widths)).rstrip())


def _content(file: Path) -> bytes:
    try:
        with file.open("rb") as opened:
            return opened.read(files.MAX_BYTES + 1)
    except OSError as error:
        raise Invalid(f"{file} cannot be read: {error.strerror}.") from error
