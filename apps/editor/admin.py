"""Administrators upload schemas, and librarians edit records with them."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern, path, reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from apps.core.errors import Refusal
from apps.editor import actions, loading
from apps.editor.editing import Editing
from apps.editor.models import Schema
from apps.registry.actors import actor_for
from apps.repository.admin.base import LibrarianAdmin
from apps.repository.forms.lines import LineField
from apps.repository.models import Document


class UploadForm(forms.Form):
    name = LineField(label=_("Name"), max_length=100)
    main = LineField(label=_("Main file"), required=False, help_text=_("If several could be."))
    root = LineField(
        label=_("Outermost element"),
        required=False,
        help_text=_("By default the first that it declares."),
    )


def _uploaded(
    request: HttpRequest, given: dict[str, str], schema: Schema
) -> tuple[str, dict[str, str], str, str]:
    """Its name, files, main file and root. Without new files it keeps what it has."""
    uploads = [(each.name or "", each) for each in request.FILES.getlist("files")]
    if uploads or not schema.pk:
        return given["name"], loading.unpacked(uploads), given["main"], given["root"]
    return given["name"], schema.files, given["main"] or schema.main, given["root"] or schema.root


@admin.register(Schema)
class SchemaAdmin(LibrarianAdmin[Schema]):
    list_display = ["opened", "main", "root", "replaced"]
    list_display_links = None

    @admin.display(description=_("name"))
    def opened(self, schema: Schema) -> str:
        return format_html(
            '<a href="{}">{}</a>', reverse("admin:editor_edit", args=[schema.pk]), schema
        )

    @admin.display(description="")
    def replaced(self, schema: Schema) -> str:
        url = reverse("admin:editor_schema_change", args=[schema.pk])
        return format_html('<a href="{}">{}</a>', url, _("Replace or delete"))

    def get_list_display(self, request: HttpRequest) -> Any:
        return self.list_display[: None if self.has_add_permission(request) else -1]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return actor_for(request.user).is_administrator

    def has_delete_permission(self, request: HttpRequest, obj: Schema | None = None) -> bool:
        return self.has_add_permission(request) and not (obj and obj.descriptions.exists())

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view(self.edit)
        return [
            path("<int:pk>/edit/", view, name="editor_edit"),
            path("<int:pk>/edit/<int:object_id>/", view, name="editor_edit"),
            *super().get_urls(),
        ]

    def changeform_view(
        self,
        request: HttpRequest,
        object_id: str | None = None,
        form_url: str = "",
        extra_context: Any = None,
    ) -> HttpResponse:
        (actor := actor_for(request.user)).must_administer()
        schema = (self.get_object(request, object_id) if object_id else None) or Schema()
        form, problems = UploadForm(request.POST or None, initial={"name": schema.name}), []
        if form.is_valid():
            try:
                actions.save_schema(actor, schema, *_uploaded(request, form.cleaned_data, schema))
            except Refusal as refusal:
                problems.append(str(refusal))
            else:
                messages.success(
                    request,
                    _("This is its form. Each document’s page at the desk now leads to it too."),
                )
                return redirect("admin:editor_edit", schema.pk)
        may_delete = schema.pk and self.has_delete_permission(request, schema)
        context = {
            "title": _("Upload a schema"),
            "form": form,
            "schema": schema,
            "problems": problems,
            "may_delete": may_delete,
        }
        return self.page(request, "admin/editor/upload.html", context)

    def edit(self, request: HttpRequest, pk: int, object_id: int | None = None) -> HttpResponse:
        actor = actor_for(request.user)
        if not actor.is_librarian:
            actor.must_administer()
        documents = Document.objects.published().managed_by(actor)
        document = get_object_or_404(documents, pk=object_id) if object_id else None
        editing = Editing(request, get_object_or_404(Schema, pk=pk), document)
        return editing.outcome() or self.page(request, "admin/editor/form.html", editing.context())
