"""What the worker does without being asked.

Beat ticks every second, and a tick does in turn whatever is due. So an idle library needs one
process, and several nodes do each thing once between them.
"""

import logging

from celery import shared_task
from django.conf import settings
from django.db import close_old_connections
from django.utils.module_loading import import_string

from apps.core.redis_client import attempt

logger = logging.getLogger(__name__)

# The seconds between runs. These concern a node's own folder, so every node does them.
ON_EACH_NODE = {
    "apps.index.tasks.update_index": 1,
    "apps.index.tasks.update_instances": 30,
    "apps.libmgt.tasks.expire_transfers": 3600,
    "apps.preservation.tasks.check_index": 3600,
}
ON_ANY_NODE = {
    "apps.alerts.tasks.announce_matches": 3,
    "apps.federation.tasks.watch_instances": 5,
    "apps.repository.tasks.extract_texts": 10,
    "apps.translation.tasks.learn_translations": 10,
    "apps.community.tasks.recommend": 10,
    "apps.usage.tasks.tally_uses": 10,
    "apps.doi.tasks.send_dois": 15,
    "apps.transfer.tasks.carry_out_runs": 15,
    "apps.harvest.tasks.harvest_due": 15,
    "apps.harvest.tasks.find_duplicates": 30,
    "apps.collection.tasks.update_members": 30,
    "apps.multimedia.tasks.process_recordings": 30,
    "apps.registry.tasks.deliver_mail": 30,
    "apps.repository.tasks.convert_files": 30,
    "apps.repository.tasks.lift_embargoes": 30,
    "apps.review.tasks.send_reminders": 600,
    "apps.multimedia.tasks.expire_shipments": 3600,
    "apps.repository.tasks.sweep_files": 3600,
    "apps.preservation.tasks.check_files": 3600,
}


@shared_task
def tick() -> None:
    """A long task holds up only this tick: the next, in another process, claims the rest."""
    for name, seconds in ON_EACH_NODE.items():
        _run_if_due(name, seconds, f"{settings.NODE}.{name}")
    for name, seconds in ON_ANY_NODE.items() if "celery" in settings.WORKER_QUEUES else ():
        _run_if_due(name, seconds, name)


def _run_if_due(name: str, seconds: int, key: str) -> None:
    claim = {"px": seconds * 1000 - 500, "nx": True}  # it lapses just before a tick
    if attempt(lambda steps: steps.set(f"opendlib.due.{key}", 1, **claim)) != [True]:
        return
    task = import_string(name)
    try:
        if settings.CELERY_TASK_ROUTES.get(name, {}).get("queue", settings.NODE) == settings.NODE:
            task()
        else:
            task.delay()
    except Exception:
        logger.exception("%s failed. It will be tried again.", name)
        close_old_connections()
