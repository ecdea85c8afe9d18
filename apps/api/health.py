from django.db import Error
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from redis import RedisError

from apps.collection import members
from apps.core.heartbeat import worker_is_alive
from apps.harvest import works
from apps.index.follower import pending, stranded
from apps.meta.queries import recent_map
from apps.translation import learning


@require_safe
@never_cache
def health(request: HttpRequest) -> JsonResponse:
    report: dict[str, object] = {}
    down = []
    try:
        federation = recent_map()
        report["pending"] = (
            max(pending(), stranded(federation)) + members.pending() + works.pending()
        )
        report["pending"] = report["pending"] or int(learning.is_behind())
        if failing := [
            n for n, s in federation.states.items() if s.demoted_at or s.condition == "down"
        ]:
            report["failing_instances"] = sorted(failing)
    except Error:
        down.append("database")
    try:
        if not worker_is_alive():
            down.append("worker")
    except RedisError:
        down.append("broker")
    if down:
        return JsonResponse({"status": "down", "down": down, **report}, status=503)
    return JsonResponse({"status": "ok", **report})
