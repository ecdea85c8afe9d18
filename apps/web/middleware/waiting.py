import re
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _

from apps.core import limits
from apps.core.errors import NotReady, Throttled, Unmended
from apps.web.middleware.languages import FOR_PROGRAMS

# Not documents, files or lists for harvesters, which are cheap and are meant to be fetched whole.
COSTLY = re.compile(
    r"/(search(?!/sugg)|browse/|authors/|collections/(?!.*picture)|thesauri/(?!sugg)|annotations/"
    r"|statistics|cite/|clips/|feed\.atom|sitemap-|account/list|ODL/(Search|Browse|Recommend)"
    r"|(i/[^/]+/)?(OLP|Dienst)/(QM|Index|Browse|UserInterface|UI)/)"
)


class PleaseWaitMiddleware(MiddlewareMixin):
    """Limits costly pages. Says why any page must wait, for that or for a password or an index."""

    def process_view(self, request: HttpRequest, *_view: Any) -> HttpResponse | None:
        is_form = request.method == "POST" and not FOR_PROGRAMS.match(request.path)
        try:
            if COSTLY.match(request.path) and not is_form:  # what a reader typed is never refused
                limits.admit(request, "pages")
        except Throttled as error:
            return self.process_exception(request, error)
        return None

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, Throttled | NotReady):
            return None
        heading = _("Something went wrong") if isinstance(error, Unmended) else _("Please wait")
        context = {"heading": heading, "cause": str(error), "is_passing": True}
        response = (
            HttpResponse(f"{error}\n", content_type="text/plain; charset=utf-8")
            if FOR_PROGRAMS.match(request.path)
            else render(request, "web/error.html", context)
        )
        response.status_code = 429 if isinstance(error, Throttled) else 503
        response["Retry-After"] = str(error.retry_after)
        return response
