from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _

from apps.core.errors import NotReady, Throttled


class PleaseWaitMiddleware(MiddlewareMixin):
    """Says why a page will not check a password, or has no index to ask, whichever page it is."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, Throttled | NotReady):
            return None
        context = {"heading": _("Please wait"), "cause": str(error), "is_passing": True}
        response = render(
            request, "web/error.html", context, status=429 if isinstance(error, Throttled) else 503
        )
        response["Retry-After"] = str(error.retry_after)
        return response
