from typing import Any, Generic, TypeVar

from django.db import models
from django.http import HttpRequest
from django.template.response import TemplateResponse

from apps.core.admin import KeyedAdmin
from apps.registry.actors import actor_for

M = TypeVar("M", bound=models.Model)


class LibrarianAdmin(KeyedAdmin[M], Generic[M]):
    """Pages for every librarian. Nothing is deleted from them."""

    def has_module_permission(self, request: HttpRequest) -> bool:
        return actor_for(request.user).is_librarian

    def has_view_permission(self, request: HttpRequest, obj: M | None = None) -> bool:
        return self.has_module_permission(request)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return self.has_module_permission(request)

    def has_change_permission(self, request: HttpRequest, obj: M | None = None) -> bool:
        return self.has_module_permission(request)

    def has_delete_permission(self, request: HttpRequest, obj: M | None = None) -> bool:
        return False

    def page(
        self, request: HttpRequest, template: str, context: dict[str, Any]
    ) -> TemplateResponse:
        frame = {**self.admin_site.each_context(request), "opts": self.opts}
        return TemplateResponse(request, template, frame | context)
