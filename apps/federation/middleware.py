import contextvars
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from django.conf import settings
from django.http import FileResponse, HttpRequest, StreamingHttpResponse
from django.http.response import HttpResponseBase

from apps.meta.queries import recent_map
from apps.meta.routing import Route, route_from, routed

REGION = "region"  # the parameter and the cookie
A_YEAR = 365 * 86400
View = Callable[[HttpRequest], HttpResponseBase]


def region_asked(request: HttpRequest) -> str:
    """Not by a protocol's `region` argument, which has a meaning of its own."""
    chosen = "" if "/OLP/" in request.path else request.GET.get(REGION, "")
    return chosen or request.headers.get("X-Region") or request.COOKIES.get(REGION, "")


def routing(view: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = answered(lambda: route_from(region_asked(request)), lambda: view(request))
        if REGION in request.GET and region_asked(request) in recent_map().setup.regions:
            secure = settings.SESSION_COOKIE_SECURE
            response.set_cookie(
                REGION, region_asked(request), A_YEAR, secure=secure, samesite="Lax"
            )
        return response

    return middleware


def answered(
    find: Callable[[], Route | None], respond: Callable[[], HttpResponseBase]
) -> HttpResponseBase:
    """A reply that is written as it is sent keeps its route until it ends."""
    with routed(find):
        response = respond()
        if isinstance(response, StreamingHttpResponse) and not isinstance(response, FileResponse):
            chunks: Any = response.streaming_content
            response.streaming_content = _within(contextvars.copy_context(), chunks)
    return response


def _within(context: contextvars.Context, chunks: Iterable[bytes]) -> Iterator[bytes]:
    remaining = iter(chunks)
    while (chunk := context.run(next, remaining, None)) is not None:
        yield chunk
