from typing import Any

from django.core.management.base import BaseCommand
from rich.console import Console
from rich.progress import Progress

from apps.index import follower
from apps.index.matching import backend


class Command(BaseCommand):
    help = "Build the search index anew. The old one answers, and stays current, until it is done."

    def handle(self, *args: Any, **options: Any) -> None:
        console = Console(stderr=True)
        with Progress(console=console, disable=not console.is_terminal) as progress:
            task = progress.add_task("Indexing", total=1)
            follower.rebuild(on_progress=lambda done: progress.update(task, completed=done))
        self.stdout.write(f"The new index is in use. It has {backend().size():,} documents.")
