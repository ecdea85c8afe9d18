"""What the commands show as they work."""

from collections.abc import Sequence

from django.core.management.base import OutputWrapper
from rich.console import Console
from rich.progress import Progress, TextColumn

from apps.index import follower
from apps.metadata.text import clean_line
from apps.transfer.models import Run
from apps.transfer.report import Problem, Report, Severity

WARNINGS_SHOWN = 30


def progress_bars() -> Progress:
    console = Console(stderr=True)
    columns = (*Progress.get_default_columns()[1:], TextColumn("{task.description}", markup=False))
    return Progress(*columns, console=console, disable=not console.is_terminal)


def show_indexing(bars: Progress) -> None:
    """A command ends when its changes can be found, whether or not a worker helps."""
    total = follower.pending()
    bar = bars.add_task("Indexing", total=total)
    follower.catch_up(
        wait=True, on_progress=lambda: bars.update(bar, completed=total - follower.pending())
    )
    bars.update(bar, total=1, completed=1)


def write_problems(output: OutputWrapper, problems: Sequence[Problem]) -> None:
    """All errors and all that concerns a whole file, but only the first of the other warnings."""
    warnings = 0
    for problem in problems:
        is_minor = problem.severity is Severity.WARNING and bool(problem.position or problem.id)
        warnings += is_minor
        if not is_minor or warnings <= WARNINGS_SHOWN:
            output.write(clean_line(str(problem)))
    if warnings > WARNINGS_SHOWN:
        output.write(f"{warnings - WARNINGS_SHOWN:,} more warnings; --json lists them all.")


def summary(counts: Report | Run) -> str:
    shown = (name for name in Run.COUNTS if name != "deleted" or counts.deleted)
    return ", ".join(f"{getattr(counts, name):,} {name}" for name in shown) + "."
