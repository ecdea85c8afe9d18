"""`/metrics`, in Prometheus's format."""

from collections.abc import Iterator
from typing import Any

from django.conf import settings
from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest
from prometheus_client.core import GaugeMetricFamily, HistogramMetricFamily, Metric
from prometheus_client.registry import Collector
from redis import RedisError
from rest_framework.request import Request

from apps.api.endpoint import Endpoint
from apps.core import latency
from apps.core.errors import NotAllowed
from apps.core.heartbeat import worker_is_alive
from apps.core.redis_client import redis
from apps.index import follower
from apps.libmgt.models import Request as Deposit
from apps.preservation.models import Check
from apps.registry.models import Letter


class Gauges(Collector):
    def collect(self) -> Iterator[Metric]:
        for name, meaning, value in (
            ("index_lag_changes", "Changes that this node cannot find yet.", follower.pending()),
            ("deposits_waiting", "For approval.", Deposit.objects.waiting().count()),
            ("mail_waiting", "Letters that have not gone.", Letter.objects.count()),
            ("files_damaged", "At their last check.", Check.objects.exclude(problem="").count()),
        ):
            yield GaugeMetricFamily(f"opendlib_{name}", meaning, value)
        try:
            held = list(_from_redis())
        except RedisError:
            held = []
        yield GaugeMetricFamily("opendlib_broker_up", "Whether Redis answers.", bool(held))
        yield from held


def _from_redis() -> Iterator[Metric]:
    yield GaugeMetricFamily("opendlib_worker_up", "This node's.", worker_is_alive())
    depths = GaugeMetricFamily("opendlib_queue_depth", "Tasks that wait.", labels=["queue"])
    for label, queue in (("celery", "celery"), ("media", "media"), ("node", settings.NODE)):
        depth: Any = redis().llen(queue)
        depths.add_metric([label], depth)
    yield depths
    said = "Until a reply begins, over all nodes."
    times = HistogramMetricFamily("opendlib_request_seconds", said, labels=["door", "status"])
    for each in latency.histograms():
        times.add_metric(*each)
    yield times


class Metrics(Endpoint):
    needs_account = True

    @extend_schema(exclude=True)
    def get(self, request: Request) -> HttpResponse:
        if not request.user.is_staff:
            raise NotAllowed("The metrics are for staff.")
        return HttpResponse(generate_latest(Gauges()), content_type=CONTENT_TYPE_LATEST)
