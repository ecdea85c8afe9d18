from django.core.exceptions import DisallowedHost
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from apps.core.errors import Refusal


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


def _page(
    request: HttpRequest, status: int, heading: str, exception: Exception, otherwise: str
) -> HttpResponse:
    cause = str(exception) if isinstance(exception, Refusal) else otherwise
    return render(request, "web/error.html", {"heading": heading, "cause": cause}, status=status)
