"""The reader's language: the one they chose, else their browser's, else the library's."""

import re
from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils import translation
from django.utils.cache import patch_vary_headers

FOR_PROGRAMS = re.compile(r"/(oai|healthz|metrics|api/|uploads/|ODL/|(i/[^/]+/)?(OLP|Dienst)/)")
A_YEAR = 365 * 86400
View = Callable[[HttpRequest], HttpResponseBase]


def in_readers_language(view: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        if FOR_PROGRAMS.match(request.path):  # their messages also stand in status lines
            translation.activate("en")
            return view(request)
        chosen = request.GET.get("lang", "")
        is_chosen = chosen in dict(settings.LANGUAGES)
        translation.activate(
            chosen if is_chosen else translation.get_language_from_request(request)
        )
        response = view(request)
        if response.get("Content-Type", "").startswith("text/html"):
            response["Content-Language"] = translation.get_language() or "en"
            patch_vary_headers(response, ["Accept-Language", "Cookie"])
        if is_chosen:
            name, secure = settings.LANGUAGE_COOKIE_NAME, settings.SESSION_COOKIE_SECURE
            response.set_cookie(name, chosen, A_YEAR, secure=secure, samesite="Lax")
        return response

    return middleware
