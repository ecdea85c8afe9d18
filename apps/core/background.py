"""Asking the worker to do now what its schedule would do soon."""

import logging
from typing import Any

from celery import Task
from django.db import transaction
from kombu.exceptions import OperationalError
from redis import RedisError

logger = logging.getLogger(__name__)


def nudge(task: "Task[[], Any]") -> None:
    """Run `task` after the current transaction commits.

    Tasks find their work in the database, so a message that is lost only delays it.
    """

    def send() -> None:
        try:
            task.delay()
        except (OperationalError, RedisError, OSError) as error:
            logger.warning("The broker is down (%s). %s waits for its schedule.", error, task.name)

    transaction.on_commit(send)
