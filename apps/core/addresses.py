"""The library's own address, as others should cite it."""

from django.conf import settings
from django.http import HttpRequest


def base_url(request: HttpRequest) -> str:
    """The configured public address, else the one that this request came to. No final slash."""
    return settings.PUBLIC_URL or f"{request.scheme}://{request.get_host()}"
