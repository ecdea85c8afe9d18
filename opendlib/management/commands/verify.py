from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from apps.core.counting import counted
from apps.preservation import files, indexes
from apps.preservation.holders import holders_of
from apps.repository.models import StoredFile
from apps.transfer.terminal import progress_bars
from opendlib.backups.restoring import mend


class Command(BaseCommand):
    help = "Check every file against its checksum, and the index against the database."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--mend-from", type=Path, metavar="BACKUP", help="put damaged files back from there"
        )

    def handle(self, *args: Any, mend_from: Path | None, **options: Any) -> None:
        digests = list(StoredFile.objects.order_by("pk").values_list("pk", flat=True))
        with progress_bars() as bars:
            damaged = files.check(bars.track(digests, description="Files"))
            if mend_from and (mended := mend(mend_from, damaged)):
                self.stdout.write(f"Put back {counted(len(mended), 'file')} from {mend_from}.")
                damaged = files.check(damaged)
            if not files.tell_librarians():
                self.stdout.write("Nobody could be mailed: no librarian has an email address.")
            bars.add_task("Index", total=None)
            faults = [fault for each in indexes.in_use() for fault in indexes.faults_of(each)]
        for sha256, problem in damaged.items():
            for holder in holders_of([sha256]):
                self.stdout.write(f"{holder}: {problem}")
        for fault in faults:
            self.stdout.write(fault)
        way = "that backup cannot mend it" if mend_from else "use --mend-from BACKUP"
        advice = [
            *[f"Damage to {counted(len(damaged), 'file')}: {way}."] * bool(damaged),
            *["The index is wrong: run `opendlib reindex`."] * bool(faults),
        ]
        if advice:
            raise CommandError(" ".join(advice))
        self.stdout.write(f"Checked {counted(len(digests), 'file')} and the index: all is whole.")
