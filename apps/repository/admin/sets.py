from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext as _

from apps.registry.actors import actor_for
from apps.repository import actions
from apps.repository.actions.sets import spec_of
from apps.repository.admin.base import LibrarianAdmin
from apps.repository.models import Set


class SetForm(forms.ModelForm[Set]):
    def clean(self) -> None:
        name, parent = self.cleaned_data.get("name"), self.cleaned_data.get("parent")
        if name and Set.objects.filter(spec__iexact=spec_of(parent, name)).exists():
            self.add_error("name", _("There is already a set of this name in this place."))


@admin.register(Set)
class SetAdmin(LibrarianAdmin[Set]):
    form = SetForm
    fields = ["title", "name", "parent"]
    list_display = ["title", "spec"]
    search_fields = ["title"]

    def get_readonly_fields(self, request: HttpRequest, obj: Set | None = None) -> list[str]:
        return ["name", "parent"] if obj else []

    def save_model(self, request: HttpRequest, obj: Set, form: Any, change: bool) -> None:
        actions.save_set(actor_for(request.user), obj)
