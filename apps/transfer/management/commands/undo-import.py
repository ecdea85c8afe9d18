import sys
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.utils import timezone

from apps.core.errors import Refusal
from apps.registry.actors import SYSTEM
from apps.transfer.actions import runs
from apps.transfer.models import Run
from apps.transfer.terminal import progress_bars, show_indexing, summary

LISTED = 20


class Command(BaseCommand):
    help = "Take back an import or a batch edit. Without a number, list the latest ones."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("number", nargs="?", type=int)

    def handle(self, *args: Any, **options: Any) -> None:
        if options["number"] is None:
            return self._list()
        run = Run.objects.filter(pk=options["number"]).first()
        if run is None:
            raise CommandError("There is no such import. `opendlib undo-import` lists them.")
        if not run.file_id:
            runs.work_on(run.pk)  # marks one whose process died, or finishes undoing it
        known = run.problems.count()
        try:
            runs.start_undoing(SYSTEM, run)
        except Refusal as refusal:
            raise CommandError(refusal) from refusal
        with progress_bars() as bars:
            bar = bars.add_task("Undoing", total=None)
            runs.work_on(run.pk, wait=True)
            bars.update(bar, total=1, completed=1)
            show_indexing(bars)
        run.refresh_from_db()
        for problem in run.problems.order_by("pk")[known:]:
            self.stderr.write(f"{problem.source_id or problem.file}: {problem.message}")
        self.stdout.write(f"{run.name}: {run.get_state_display().lower()}.")
        return None if run.state == Run.State.UNDONE else sys.exit(1)

    def _list(self) -> None:
        latest = Run.objects.exclude(state=Run.State.UPLOADED).order_by("-pk")[:LISTED]
        for run in reversed(latest):
            begun = f"{timezone.localtime(run.begun_at):%Y-%m-%d %H:%M}"
            self.stdout.write(
                f"{run.pk:>4}  {begun}  {run.get_state_display():<8}  {run.name}: {summary(run)}"
            )
        if not latest:
            self.stdout.write("Nothing has been imported.")
