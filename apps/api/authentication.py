from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from apps.core.credentials import user_from_header
from apps.core.errors import NotAllowed


class HeaderAuthentication(BaseAuthentication):
    """HTTP Basic or a bearer token, exactly as OLP takes them."""

    def authenticate(self, request: Request) -> tuple[Any, None] | None:
        try:
            user = user_from_header(request._request)
        except NotAllowed as refusal:
            raise AuthenticationFailed(str(refusal)) from refusal
        return (user, None) if user else None

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class HeaderScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = HeaderAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
