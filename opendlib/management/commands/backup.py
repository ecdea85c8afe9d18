from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from apps.core.counting import counted
from apps.preservation.holders import holders_of
from apps.transfer.terminal import progress_bars
from opendlib.backups.saving import back_up


class Command(BaseCommand):
    help = (
        "Back the library up as a BagIt bag. Into the same folder again, only new files are copied."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("path", type=Path)
        parser.add_argument(
            "--thorough", action="store_true", help="also reread the files that it holds already"
        )

    def handle(self, *args: Any, path: Path, thorough: bool, **options: Any) -> None:
        try:
            with progress_bars() as bars:
                saved = back_up(path, bars, thorough=thorough)
        except OSError as error:
            raise CommandError(
                f"Cannot write the backup ({error}). Any earlier one there is unharmed."
            ) from error
        self.stdout.write(
            f"Backed up to {path}: the database and {counted(saved.files, 'file')} "
            f"({saved.copied:,} new), {saved.size / 1e6:,.1f} MB."
        )
        if saved.lacking:
            hit = "".join(f"\n  {each}" for each in holders_of(saved.lacking))
            raise CommandError(f"It lacks files that are damaged in the library:{hit}")
