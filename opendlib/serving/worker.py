"""Celery's worker, with its scheduler."""

import os

from django.conf import settings

from opendlib.celery import app

# Each of a dozen kinds of long work takes one process at most. They are forked as they are needed.
MOST_PROCESSES, FEWEST_PROCESSES = 16, 2


def work() -> None:
    os.environ["CELERY_SKIP_CHECKS"] = "1"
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
