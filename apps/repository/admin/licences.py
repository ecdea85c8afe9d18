from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from apps.core.admin import KeyedAdmin
from apps.registry.actors import actor_for
from apps.repository import actions
from apps.repository.models import OfferedLicence


@admin.register(OfferedLicence)
class LicenceAdmin(KeyedAdmin[OfferedLicence]):
    list_display = ["name", "url", "is_offered"]

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def save_model(
        self, request: HttpRequest, obj: OfferedLicence, form: Any, change: bool
    ) -> None:
        actions.save_licence(actor_for(request.user), obj)
