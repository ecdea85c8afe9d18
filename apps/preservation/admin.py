from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import URLPattern, path
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext_lazy as _

from apps.preservation.holders import Holder, damage_for, holders_of
from apps.preservation.models import Check
from apps.registry.actors import actor_for
from apps.repository.admin.base import LibrarianAdmin


def _linked(holder: Holder) -> str:
    return format_html('<a href="{}">{}</a>', holder.path, holder) if holder.path else str(holder)


@admin.register(Check)
class DamageAdmin(LibrarianAdmin[Check]):
    change_list_template = "admin/preservation/damage.html"
    list_display_links = None

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def get_queryset(self, request: HttpRequest) -> QuerySet[Check]:
        return damage_for(actor_for(request.user))

    def get_list_display(self, request: HttpRequest) -> Any:
        actor = actor_for(request.user)

        @admin.display(description=_("document"))
        def hit(check: Check) -> str:
            holders = holders_of([check.file_id])
            own = [each for each in holders if actor.manages(each.authority_id or 0)]
            return format_html_join("; ", "{}", ([_linked(each)] for each in own))

        return [hit, "problem", "at"]

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view(self.changelist_view)
        return [path("", view, name="preservation_check_changelist")]

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return super().changelist_view(request, {"title": _("Damaged files")})
