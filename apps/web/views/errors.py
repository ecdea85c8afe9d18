import sys

from django.core.exceptions import DisallowedHost
from django.db import OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from apps.core.errors import NotReady, Refusal
from apps.web.middleware.languages import FOR_PROGRAMS


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if isinstance(exception, DisallowedHost):
        advice = _(
            "The library does not answer to this address. "
            "Its administrator can allow it with OPENDLIB_URL or OPENDLIB_ALLOWED_HOSTS."
        )
    else:
        advice = _("The request was malformed or too large: %s") % exception
    # Plain text: the host that a page's links would use may be the very problem.
    return HttpResponse(f"{advice}\n", status=400, content_type="text/plain; charset=utf-8")


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _page(request, 403, _("Not open to you"), exception, _("You may not open this page."))


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _page(request, 404, _("Not found"), exception, _("There is nothing at this address."))


def server_error(request: HttpRequest) -> HttpResponse:
    """Without the database, which may be what failed."""
    is_down = _is_database_down(sys.exception())
    said = "The database is out of reach. Ask again shortly." if is_down else "The library failed."
    if request.path.startswith("/api/"):
        response: HttpResponse = JsonResponse({"detail": said})
    elif FOR_PROGRAMS.match(request.path):
        response = HttpResponse(f"{said}\n", content_type="text/plain; charset=utf-8")
    else:
        response = HttpResponse(render_to_string("500.html"))
    response.status_code = 503 if is_down else 500
    if is_down:
        response["Retry-After"] = str(NotReady.retry_after)
    return response


def _is_database_down(error: BaseException | None) -> bool:
    """A lost connection has no SQLSTATE, or that of a server which is starting or stopping."""
    state = getattr(error and error.__cause__, "sqlstate", None) or "08"
    return isinstance(error, OperationalError) and state.startswith(("08", "57P"))


def _page(
    request: HttpRequest, status: int, heading: str, exception: Exception, otherwise: str
) -> HttpResponse:
    cause = str(exception) if isinstance(exception, Refusal) else otherwise
    return render(request, "web/error.html", {"heading": heading, "cause": cause}, status=status)
