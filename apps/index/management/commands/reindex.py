from functools import partial
from typing import Any

from django.core.management.base import BaseCommand
from rich.console import Console
from rich.progress import Progress, TaskID

from apps.core.counting import counted
from apps.index import follower
from apps.index.copies import following
from apps.meta.queries import the_map


class Command(BaseCommand):
    help = "Build the search index anew. The old one answers, and stays current, until it is done."

    def handle(self, *args: Any, **options: Any) -> None:
        console = Console(stderr=True)
        with Progress(console=console, disable=not console.is_terminal) as progress:
            for copy in (follower.OWN, *following(the_map())):
                task = progress.add_task(
                    copy.instance.name if copy.instance else "Indexing", total=1
                )
                follower.rebuild(partial(_show, progress, task), copy)
            progress.add_task("Learning translations", total=None)
            follower.index_rebuilt.send(None)
        size = follower.OWN.engine.size()
        self.stdout.write(f"The new index is in use. It has {counted(size, 'document')}.")


def _show(progress: Progress, task: TaskID, done: float) -> None:
    progress.update(task, completed=done)
