"""One shape for every error: `{"detail": "..."}`."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import RequestDataTooBig, TooManyFieldsSent
from django.http import Http404, HttpRequest, JsonResponse
from django.views.decorators.csrf import csrf_exempt
from rest_framework import exceptions, views
from rest_framework.response import Response

from apps.core.errors import Conflict, Invalid, NotAllowed, NotFound, NotReady, Throttled

STATUSES: dict[type[Exception], int] = {
    **dict.fromkeys((Invalid, TooManyFieldsSent, RecursionError), 400),
    NotAllowed: 403,
    NotFound: 404,
    Conflict: 409,
    RequestDataTooBig: 413,
    Throttled: 429,
    NotReady: 503,
}


def handle_error(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, exceptions.ValidationError):
        error = Invalid(" ".join(_reasons(error.detail)))
    elif isinstance(error, Http404) and not isinstance(error, NotFound):
        error = NotFound("There is no such thing, or none that you may see.")
    for kind, status in STATUSES.items():
        if isinstance(error, kind):
            wait = getattr(error, "retry_after", None)
            headers = {"Retry-After": str(wait)} if wait else None
            # A lone surrogate, which JSON can carry in, cannot be sent back.
            return Response(
                {"detail": str(error).encode(errors="replace").decode()}, status, headers=headers
            )
    return views.exception_handler(error, context)


def _reasons(detail: Any, field: str = "") -> Iterator[str]:
    if isinstance(detail, dict):
        for name, inner in detail.items():
            own = "" if name == "non_field_errors" else str(name)
            yield from _reasons(inner, ".".join(filter(None, (field, own))))
    elif isinstance(detail, list):
        yield from _reasons(next(filter(None, detail)), field)
    else:
        yield f"{field}: {detail}" if field else str(detail)


@csrf_exempt
def nothing_here(request: HttpRequest) -> JsonResponse:
    return JsonResponse({"detail": "There is nothing at this address. See /api/v1/."}, status=404)
