from celery.signals import heartbeat_sent, worker_ready
from django.apps import AppConfig

from apps.core.heartbeat import record_heartbeat


class CoreConfig(AppConfig):
    name = "apps.core"

    def ready(self) -> None:
        import apps.core.bulk  # noqa: F401 (it registers a lookup)

        worker_ready.connect(record_heartbeat)
        heartbeat_sent.connect(record_heartbeat)
