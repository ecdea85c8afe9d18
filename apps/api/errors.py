"""One shape for every error: `{"detail": "..."}`."""

from typing import Any

from rest_framework import exceptions, views
from rest_framework.response import Response

from apps.core.errors import Invalid, NotReady, Throttled


def handle_error(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, Throttled | NotReady):
        wait = {"Retry-After": str(error.retry_after)}
        return Response(
            {"detail": str(error)},
            status=429 if isinstance(error, Throttled) else 503,
            headers=wait,
        )
    if isinstance(error, exceptions.ValidationError) and isinstance(error.detail, dict):
        error = Invalid(" ".join(f"{name}: {_first(why)}" for name, why in error.detail.items()))
    if isinstance(error, Invalid):
        return Response({"detail": str(error)}, status=400)
    return views.exception_handler(error, context)


def _first(reasons: Any) -> str:
    return str(reasons[0] if isinstance(reasons, list) else reasons)
