"""What caches may do with a reply that does not say so itself.

Every copy is checked before it is used again, so a withdrawal holds at once. A shared cache may
keep only what a stranger was sent.
"""

from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.utils.cache import get_conditional_response, patch_vary_headers, set_response_etag

from apps.web.middleware.languages import FOR_PROGRAMS, View


def revalidated(view: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = view(request)
        if "Cache-Control" in response:
            return response
        is_read = request.method in ("GET", "HEAD") and response.status_code == 200
        # A protocol's address can itself hold a session's id.
        is_page = not FOR_PROGRAMS.match(request.path)
        is_anyones = not (request.COOKIES or response.cookies or "Authorization" in request.headers)
        who = "public" if is_read and is_page and is_anyones else "private"
        response["Cache-Control"] = f"{who}, no-cache"
        if is_read and isinstance(response, HttpResponse) and (is_page or "ETag" in response):
            patch_vary_headers(response, ["Cookie"])
            if "ETag" not in response:
                set_response_etag(response)
            etag = response.get("ETag")
            return get_conditional_response(request, etag, response=response) or response
        return response

    return middleware
