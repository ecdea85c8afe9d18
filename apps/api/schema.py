"""The OpenAPI description, and the page that shows it."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe
from drf_spectacular.views import SpectacularAPIView
from rest_framework.request import Request

FOR_ALL = {
    400: "The request is wrong.",
    401: "It needs a token, or the token is wrong.",
    403: "You lack the right.",
    404: "There is no such thing, or none that you may see.",
    429: "Too many requests. See Retry-After.",
    503: "Not just now. See Retry-After.",
}
FOR_CHANGES = {409: "Someone else acted first.", 413: "Too large.", 415: "Not this kind of body."}
FOR_CONDITIONS = {412: "It has changed since you read it.", 428: "If-Match is missing."}
FIRST_ON_THE_PAGE = ("search", "documents", "deposits", "browse", "collections")
ERROR = {"type": "object", "properties": {"detail": {"type": "string"}}, "required": ["detail"]}


class SchemaView(SpectacularAPIView):
    def _get_version_parameter(self, request: Request) -> None:
        """There is one version. The parameter would be copied into a header as it came."""


def with_errors(result: dict[str, Any], **_hook: Any) -> dict[str, Any]:
    result["components"]["schemas"]["Error"] = ERROR
    result["tags"] = [{"name": each} for each in FIRST_ON_THE_PAGE]
    content = {"application/json": {"schema": {"$ref": "#/components/schemas/Error"}}}
    for method, operation in (each for path in result["paths"].values() for each in path.items()):
        summary, _, operation["description"] = operation["description"].partition(". ")
        operation["summary"] = summary.removesuffix(".")
        errors = FOR_ALL if method == "get" else FOR_ALL | FOR_CHANGES
        if any(each["name"] == "If-Match" for each in operation.get("parameters", ())):
            errors = errors | FOR_CONDITIONS
        for status, meaning in errors.items():
            operation["responses"][str(status)] = {"description": meaning, "content": content}
    return result


@require_safe
def guide(request: HttpRequest) -> HttpResponse:
    return render(request, "web/api.html")
