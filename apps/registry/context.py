"""What every template may use."""

from typing import Any

from django.http import HttpRequest
from django.utils.functional import SimpleLazyObject

from apps.registry.models import Library
from apps.registry.queries import the_library


def library_of(request: HttpRequest) -> Library:
    """Read once for a request."""
    found: Library = vars(request).get("_library") or the_library()
    vars(request)["_library"] = found
    return found


def library(request: HttpRequest) -> dict[str, Any]:
    return {"library": SimpleLazyObject(lambda: library_of(request))}
