"""The Content-Security-Policy: only the library's own files, and nothing inline."""

from django.http import HttpRequest
from django.http.response import HttpResponseBase

from apps.web.middleware.languages import View

POLICY = (
    "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; "
    "frame-ancestors 'none'"
)


def with_policy(view: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = view(request)
        if response.get("Content-Type", "").startswith("text/html"):
            # Signing in elsewhere is a form that is redirected to the provider.
            forms = "" if request.path.startswith("/accounts/") else "; form-action 'self'"
            response.setdefault("Content-Security-Policy", POLICY + forms)
        return response

    return middleware
