from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from apps.core.admin import KeyedAdmin
from apps.core.errors import Invalid
from apps.registry import actions as registry
from apps.registry.actors import actor_for
from apps.registry.models import Authority, Right, User
from apps.registry.queries import find_user
from apps.repository import actions
from apps.repository.forms.sets import SetsField
from apps.repository.models import Set


class AuthorityForm(forms.ModelForm[Authority]):
    submitters = forms.CharField(
        label=_("Submitters"),
        required=False,
        widget=forms.Textarea({"rows": 3}),
        help_text=_("The logins of those who may deposit, if it is not open to all."),
    )
    sets = SetsField(
        Set.objects.all(),
        label=_("Sets"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_(
            "Its documents may be in these and the sets below them. Choose none to allow all."
        ),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            named = self.instance.rights.filter(role=Right.Role.SUBMITTER).order_by(
                "user__username"
            )
            self.initial["submitters"] = " ".join(named.values_list("user__username", flat=True))
            self.initial["sets"] = list(self.instance.allowed_sets.all())

    def clean_submitters(self) -> list[User]:
        try:
            return [
                find_user(each)
                for each in self.cleaned_data["submitters"].replace(",", " ").split()
            ]
        except Invalid as refusal:
            raise forms.ValidationError(str(refusal)) from refusal


@admin.register(Authority)
class AuthorityAdmin(KeyedAdmin[Authority]):
    """For administrators, and for each authority's managers."""

    form = AuthorityForm
    fields = ["name", "title", "is_open", "submitters", "sets", "file_types"]
    list_display = ["title", "name", "is_open"]
    search_fields = ["title", "name"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Authority]:
        actor, everything = actor_for(request.user), Authority.objects.all()
        return everything if actor.is_administrator else everything.filter(pk__in=actor.manager_of)

    def has_module_permission(self, request: HttpRequest) -> bool:
        actor = actor_for(request.user)
        return actor.is_administrator or bool(actor.manager_of)

    def has_change_permission(self, request: HttpRequest, obj: Authority | None = None) -> bool:
        return self.has_module_permission(request)

    def has_view_permission(self, request: HttpRequest, obj: Authority | None = None) -> bool:
        return self.has_module_permission(request)

    def has_delete_permission(self, request: HttpRequest, obj: Authority | None = None) -> bool:
        return False

    def get_readonly_fields(self, request: HttpRequest, obj: Authority | None = None) -> list[str]:
        return ["name"] if obj else []

    def save_model(self, request: HttpRequest, obj: Authority, form: Any, change: bool) -> None:
        actor = actor_for(request.user)
        registry.save_authority(actor, obj)
        registry.set_submitters(actor, obj, form.cleaned_data["submitters"])
        actions.allow_sets(actor, obj, form.cleaned_data["sets"])
