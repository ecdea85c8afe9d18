from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser

from apps.core.counting import counted
from apps.transfer.terminal import progress_bars
from opendlib.backups import restoring
from opendlib.backups.bag import Bag


class Command(BaseCommand):
    help = "Make a library from a backup, in an empty data folder."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("path", type=Path)
        parser.add_argument("--check", action="store_true", help="only say whether it is whole")

    def handle(self, *args: Any, path: Path, check: bool, **options: Any) -> None:
        try:
            with (bag := Bag(path)).locked(to_write=False), progress_bars() as bars:
                facts = restoring.check(bag, bars)[1] if check else restoring.restore(bag, bars)
        except OSError as error:
            raise CommandError(f"Cannot restore {path}: {error}.") from error
        outcome = "is whole" if check else f"is restored into {settings.DATA_FOLDER.root}"
        self.stdout.write(f"The backup of {facts.made_at:%F %R} UTC {outcome}.")
        if facts.lacking:
            raise CommandError(
                f"It lacks {counted(len(facts.lacking), 'file')}, damaged before it was made. "
                "`opendlib verify` names the documents."
            )
