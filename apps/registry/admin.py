from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.auth import admin as auth_admin
from django.contrib.auth import models as auth_models
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from apps.core.admin import KeyedAdmin
from apps.registry import actions
from apps.registry.actors import actor_for
from apps.registry.models import Authority, Group, Library, Right, User
from apps.registry.queries import the_library

admin.site.site_title = _("Librarians' desk")
admin.site.index_title = _("Desk")
# Django's permission groups play no part: rights are per authority.
admin.site.unregister(auth_models.Group)


@admin.register(Library)
class LibraryAdmin(admin.ModelAdmin[Library]):
    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Library | None = None) -> bool:
        return False

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return redirect("admin:registry_library_change", the_library().pk)

    def get_form(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return super().get_form(request, *args, widgets={"accent": forms.ColorInput}, **kwargs)

    def save_model(self, request: HttpRequest, obj: Library, form: Any, change: bool) -> None:
        actions.save_library(actor_for(request.user), obj)


@admin.register(Authority)
class AuthorityAdmin(KeyedAdmin[Authority]):
    list_display = ["title", "name"]
    search_fields = ["title", "name"]

    def get_readonly_fields(self, request: HttpRequest, obj: Authority | None = None) -> list[str]:
        return ["name"] if obj else []

    def has_delete_permission(self, request: HttpRequest, obj: Authority | None = None) -> bool:
        return False

    def save_model(self, request: HttpRequest, obj: Authority, form: Any, change: bool) -> None:
        actions.save_authority(actor_for(request.user), obj)


@admin.register(Group)
class GroupAdmin(KeyedAdmin[Group]):
    list_display = ["name", "description"]
    search_fields = ["name", "description"]
    autocomplete_fields = ["members"]

    def has_delete_permission(self, request: HttpRequest, obj: Group | None = None) -> bool:
        return False

    def save_model(self, request: HttpRequest, obj: Group, form: Any, change: bool) -> None:
        actions.save_group(actor_for(request.user), obj, list(form.cleaned_data["members"]))

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        """The action has saved the members."""


class RightInline(admin.TabularInline[Right, User]):
    model = Right
    extra = 1


@admin.register(User)
class UserAdmin(KeyedAdmin[User], auth_admin.UserAdmin[User]):
    list_display = ["username", "first_name", "last_name", "email", "is_active", "is_superuser"]
    list_filter = ["is_active", "is_superuser"]
    filter_horizontal = []
    inlines = [RightInline]
    fieldsets = [
        (None, {"fields": ["username", "password", "first_name", "last_name", "email"]}),
        (_("Status"), {"fields": ["is_active", "is_superuser"]}),
    ]

    def has_delete_permission(self, request: HttpRequest, obj: User | None = None) -> bool:
        return False

    def save_model(self, request: HttpRequest, obj: User, form: Any, change: bool) -> None:
        actions.save_user(actor_for(request.user), obj)

    def save_formset(self, request: HttpRequest, form: Any, formset: Any, change: bool) -> None:
        formset.save(commit=False)  # tells the admin's history what changed
        rows = [row for row in formset.cleaned_data if row and not row.get("DELETE")]
        rights = [(row["authority"], row["role"]) for row in rows]
        actions.set_rights(actor_for(request.user), form.instance, rights)
