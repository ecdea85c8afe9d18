from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest, JsonResponse
from django.urls import URLPattern, path
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from apps.collection import actions
from apps.collection.models import FIELDS, Collection
from apps.collection.queries import preview
from apps.collection.resolving import resolve
from apps.core.admin import KeyedAdmin
from apps.core.errors import Invalid, Refusal
from apps.core.pictures import redrawn
from apps.registry.actors import actor_for

DEFINITION = ["parent", "condition", "sources", "needs_all_sources"]


class DefinitionForm(forms.ModelForm[Collection]):
    class Meta:
        model = Collection
        fields = DEFINITION


class CollectionForm(forms.ModelForm[Collection]):
    new_picture = forms.FileField(label=_("Picture"), required=False)
    remove_picture = forms.BooleanField(label=_("Remove the picture"), required=False)

    class Meta:
        widgets = {name: forms.Textarea({"rows": 3}) for name in ("description", "condition")}
        help_texts = {
            "condition": _(
                "As in the search box, but on the record alone. For example: "
                'subject:"soil erosion" AND year:2010..2020 NOT type:thesis'
            ),
            "sources": _("It then holds only documents that are in one of these."),
        }

    def clean_new_picture(self) -> bytes:
        file = self.cleaned_data["new_picture"]
        try:
            return redrawn(file, actions.PICTURE_SIZE, "WEBP") if file else b""
        except Invalid as refusal:
            raise forms.ValidationError(str(refusal)) from refusal


@admin.register(Collection)
class CollectionAdmin(KeyedAdmin[Collection]):
    form = CollectionForm
    change_form_template = "admin/collection/change.html"
    list_display = ["title", "parent", "definition"]
    list_select_related = ["parent"]
    search_fields = ["title", "name"]
    ordering = ["title"]
    autocomplete_fields = ["parent", "sources"]

    @admin.display(description=_("holds"))
    def definition(self, collection: Collection) -> str:
        if collection.set_id:
            return _("The set %s") % collection.spec
        return collection.condition or str(_("Other collections"))

    def get_fields(self, request: HttpRequest, obj: Collection | None = None) -> Any:
        chosen_by = ["definition"] if obj and obj.set_id else DEFINITION
        pictures = ["new_picture", *(["remove_picture"] if obj and obj.picture_digest else [])]
        return ["title", *chosen_by, "description", "subject", *pictures, "fields", "name"]

    def get_readonly_fields(self, request: HttpRequest, obj: Collection | None = None) -> Any:
        return [] if obj is None else ["name", *(["title", "definition"] if obj.set_id else [])]

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if db_field.name != "fields":
            return super().formfield_for_dbfield(db_field, request, **kwargs)
        return forms.MultipleChoiceField(
            label=_("Browse and narrow it by"),
            choices=FIELDS,
            initial=list(FIELDS),
            required=False,
            widget=forms.CheckboxSelectMultiple,
        )

    def save_model(self, request: HttpRequest, obj: Collection, form: Any, change: bool) -> None:
        actor, given = actor_for(request.user), form.cleaned_data
        actions.save_collection(actor, obj, given.get("sources"))
        if given["new_picture"] or given["remove_picture"]:
            actions.set_picture(actor, obj, given["new_picture"])

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        """`save_collection` has saved the sources."""

    def delete_model(self, request: HttpRequest, obj: Collection) -> None:
        actions.delete_collection(actor_for(request.user), obj)

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        return [str(each) for each in objs], {}, set(), []  # not a line for each of its members

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view(self._count)
        return [path("count", view, name="collection_count"), *super().get_urls()]

    def _count(self, request: HttpRequest) -> JsonResponse:
        """What the form would hold, as it stands."""
        actor, form = actor_for(request.user), DefinitionForm(request.GET)
        actions.must_curate(actor)
        try:
            if not form.is_valid():
                raise Invalid(form.errors.as_text())
            count, titles = preview(actor, resolve(form.instance, form.cleaned_data["sources"]))
        except Refusal as refusal:
            return JsonResponse({"summary": str(refusal), "titles": []})
        summary = ngettext("%s document", "%s documents", count) % f"{count:,}"
        return JsonResponse({"summary": summary, "titles": titles})

    def has_module_permission(self, request: HttpRequest) -> bool:
        return actions.may_curate(actor_for(request.user))

    def has_add_permission(self, request: HttpRequest) -> bool:
        return self.has_module_permission(request)

    def has_view_permission(self, request: HttpRequest, obj: Collection | None = None) -> bool:
        return self.has_module_permission(request)

    def has_change_permission(self, request: HttpRequest, obj: Collection | None = None) -> bool:
        return actions.may_curate(actor_for(request.user), obj)

    def has_delete_permission(self, request: HttpRequest, obj: Collection | None = None) -> bool:
        return self.has_change_permission(request, obj) and not (obj and obj.set_id)
