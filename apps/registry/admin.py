"""The administrator's pages. Authorities are edited by the repository, which knows of sets."""

from typing import Any

from allauth.mfa import admin as _mfa_admin  # noqa: F401
from allauth.mfa.models import Authenticator
from allauth.socialaccount import admin as _providers_admin  # noqa: F401
from allauth.socialaccount.models import SocialAccount, SocialApp, SocialToken
from django import forms
from django.contrib import admin
from django.contrib.auth import admin as auth_admin
from django.contrib.auth import models as auth_models
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from apps.core.admin import KeyedAdmin
from apps.core.errors import Invalid
from apps.registry import actions, mail
from apps.registry.actors import actor_for
from apps.registry.features import Feature
from apps.registry.models import Group, Letter, Library, Right, Token, User
from apps.registry.models.library import REQUIRABLE
from apps.registry.queries import the_library

# Django's permission groups play no part: rights are per authority.
admin.site.unregister(auth_models.Group)
# Providers come from the environment, and nobody should see tokens or second factors' secrets.
admin.site.unregister([SocialAccount, SocialApp, SocialToken, Authenticator])
admin.site.disable_action("delete_selected")  # it would bypass the actions


class LibraryForm(forms.ModelForm[Library]):
    logo = forms.FileField(label=_("Logo"), required=False, help_text=_("Shown beside the name."))
    remove_logo = forms.BooleanField(label=_("Remove the logo"), required=False)
    required_fields = forms.MultipleChoiceField(
        label=_("A deposit must have"),
        choices=REQUIRABLE,
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("Besides a title. Imports and the protocols need only that."),
    )

    class Meta:
        widgets = {"accent": forms.ColorInput}

    def clean_logo(self) -> bytes:
        try:
            return (
                actions.read_logo(self.cleaned_data["logo"]) if self.cleaned_data["logo"] else b""
            )
        except Invalid as refusal:
            raise forms.ValidationError(str(refusal)) from refusal


@admin.register(Library)
class LibraryAdmin(admin.ModelAdmin[Library]):
    form = LibraryForm
    fieldsets = [
        (None, {"fields": ["name", "description", "logo", "remove_logo", "accent"]}),
        (None, {"fields": ["contact_email", "allows_registration", "required_fields"]}),
        (None, {"fields": ["oai_namespace", "gives_dois", "shows_statistics"]}),
        (
            _("Features"),
            {
                "fields": [each.value for each in Feature],
                "description": _("Switching one off hides it everywhere, and deletes nothing."),
            },
        ),
    ]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Library | None = None) -> bool:
        return False

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return redirect("admin:registry_library_change", the_library().pk)

    def save_model(self, request: HttpRequest, obj: Library, form: Any, change: bool) -> None:
        actions.save_library(actor_for(request.user), obj)
        if form.cleaned_data["logo"] or form.cleaned_data["remove_logo"]:
            actions.set_logo(actor_for(request.user), obj, form.cleaned_data["logo"])


@admin.register(Group)
class GroupAdmin(KeyedAdmin[Group]):
    list_display = ["name", "description", "owner", "is_public"]
    list_select_related = ["owner"]
    search_fields = ["name", "description"]
    autocomplete_fields = ["owner", "members"]

    def save_model(self, request: HttpRequest, obj: Group, form: Any, change: bool) -> None:
        actions.save_group(actor_for(request.user), obj)

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        actions.set_members(actor_for(request.user), form.instance, form.cleaned_data["members"])

    def delete_model(self, request: HttpRequest, obj: Group) -> None:
        actions.delete_group(actor_for(request.user), obj)


class RightInline(admin.TabularInline[Right, User]):
    model = Right
    extra = 1


@admin.register(User)
class UserAdmin(KeyedAdmin[User], auth_admin.UserAdmin[User]):
    list_display = ["username", "full_name", "email", "is_confirmed", "is_active", "is_superuser"]
    list_filter = ["is_active", "is_superuser"]
    search_fields = ["username", "full_name", "email"]
    filter_horizontal = []
    inlines = [RightInline]
    add_fieldsets = [
        (None, {"fields": ["username", "full_name", "email", "password1", "password2"]})
    ]
    fieldsets = [
        (None, {"fields": ["username", "password", "full_name", "email"]}),
        (
            _("Profile"),
            {"fields": ["institution", "address", "phone", "comment"], "classes": ["collapse"]},
        ),
        (_("Status"), {"fields": ["is_active", "is_confirmed", "is_superuser"]}),
    ]

    def save_model(self, request: HttpRequest, obj: User, form: Any, change: bool) -> None:
        actions.save_user(actor_for(request.user), obj)

    def save_formset(self, request: HttpRequest, form: Any, formset: Any, change: bool) -> None:
        formset.save(commit=False)  # tells the admin's history what changed
        rows = [row for row in formset.cleaned_data if row and not row.get("DELETE")]
        rights = [(row["authority"], row["role"]) for row in rows]
        actions.set_rights(actor_for(request.user), form.instance, rights)

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        what = _("The profile, rights, tokens and unpublished deposits. Published documents stay.")
        return [what], {}, set(), []

    def log_deletions(self, request: HttpRequest, queryset: Any) -> Any:
        """An entry would keep the name."""

    def delete_model(self, request: HttpRequest, obj: User) -> None:
        actions.delete_user(actor_for(request.user), obj)


@admin.register(Token)
class TokenAdmin(KeyedAdmin[Token]):
    list_display = fields = readonly_fields = ("name", "user", "created_at", "last_used_on")
    list_select_related = ["user"]
    search_fields = ["user__username", "name"]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Token | None = None) -> bool:
        return False

    def delete_model(self, request: HttpRequest, obj: Token) -> None:
        actions.revoke_token(actor_for(request.user), obj)


@admin.register(Letter)
class LetterAdmin(KeyedAdmin[Letter]):
    # Never the body: it may hold a link that resets a password.
    list_display = fields = readonly_fields = (
        "subject",
        "recipient",
        "attempts",
        "due_at",
        "problem",
    )
    actions = ["try_again"]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    @admin.action(description=_("Try again now"), permissions=["change"])
    def try_again(self, request: HttpRequest, letters: Any) -> None:
        mail.try_again(actor_for(request.user), letters)
