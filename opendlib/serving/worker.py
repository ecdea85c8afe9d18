"""Celery's worker, with its scheduler."""

import os

from celery.worker.autoscale import Autoscaler
from django.conf import settings

from opendlib.celery import app

# Each of a dozen kinds of long work takes one process at most. They are forked as they are needed.
MOST_PROCESSES, FEWEST_PROCESSES = 16, 2


class ShrinkingBetweenTicks(Autoscaler):
    """Celery's own waits for half a minute without any task, and here one comes every second."""

    def on_task_received(self, request: object) -> None:
        if self.qty > self.min_concurrency:
            super().on_task_received(request)  # type: ignore[misc]


def work() -> None:
    os.environ["CELERY_SKIP_CHECKS"] = "1"
    app.conf.worker_autoscaler = ShrinkingBetweenTicks
    app.worker_main(
        [
            "--quiet",
            "worker",
            "--beat",
            f"--autoscale={MOST_PROCESSES},{FEWEST_PROCESSES}",
            f"--queues={','.join([settings.NODE, *settings.WORKER_QUEUES])}",
            f"--hostname={settings.NODE}",
            "--without-gossip",
            "--without-mingle",
        ]
    )
