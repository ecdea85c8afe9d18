from django.db import Error
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from redis import RedisError

from apps.collection import members
from apps.core.heartbeat import worker_is_alive
from apps.harvest import works
from apps.index.follower import pending


@require_safe
@never_cache
def health(request: HttpRequest) -> JsonResponse:
    report: dict[str, object] = {}
    down = []
    try:
        report["pending"] = pending() + members.pending() + works.pending()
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
