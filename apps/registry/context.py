"""What every template may use."""

from typing import Any

from django.http import HttpRequest
from django.utils.functional import SimpleLazyObject

from apps.registry.queries import the_library


def library(request: HttpRequest) -> dict[str, Any]:
    return {"library": SimpleLazyObject(the_library)}
