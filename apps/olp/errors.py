"""Errors as the protocol sends them: an HTTP status, with the cause as its reason phrase."""

import re

from django.http import HttpResponse

from apps.core import errors

MAX_REASON_LENGTH = 200


class Unavailable(errors.Refusal):
    """The format, encoding or binder cannot be supplied."""


class Unsupported(errors.Refusal):
    """There is no such service, verb or version."""


STATUSES: dict[type[errors.Refusal], int] = {
    errors.NotAllowed: 401,
    errors.NotFound: 404,
    Unavailable: 415,
    errors.Throttled: 429,
    Unsupported: 501,
    errors.NotReady: 503,
}


def error_response(refusal: errors.Refusal) -> HttpResponse:
    status = next((code for kind, code in STATUSES.items() if isinstance(refusal, kind)), 400)
    response = HttpResponse(
        f"{refusal}\n".encode(errors="replace"),
        status=status,
        reason=re.sub("[^ -~]", "?", str(refusal))[:MAX_REASON_LENGTH],
        content_type="text/plain; charset=utf-8",
    )
    response._has_been_logged = True  # type: ignore[attr-defined]  # a 501 is not our fault
    if status == 401:
        response["WWW-Authenticate"] = 'Basic realm="OpenDLib", charset="UTF-8"'
    if isinstance(refusal, errors.Throttled | errors.NotReady):
        response["Retry-After"] = str(refusal.retry_after)
    return response
