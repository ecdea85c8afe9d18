from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern, path
from django.utils.translation import gettext_lazy as _

from apps.core.errors import Refusal
from apps.registry.actors import actor_for
from apps.repository import actions
from apps.repository.admin.base import LibrarianAdmin
from apps.repository.admin.editor import DocumentEditor
from apps.repository.forms.access import AUDIENCES, audience_of
from apps.repository.forms.description import ParagraphsField
from apps.repository.models import Document

HISTORY_LENGTH = 20


class WithdrawalForm(forms.Form):
    number = forms.IntegerField(min_value=1, widget=forms.HiddenInput)
    reason = ParagraphsField(label=_("Reason"), help_text=_("Readers see this in its place."))
    delete = forms.BooleanField(
        label=_("Also erase its title, authors and the rest of its record"), required=False
    )


@admin.register(Document)
class DocumentAdmin(LibrarianAdmin[Document]):
    list_display = ["name", "handle", "status", "modified_at"]
    search_fields = ["title", "handle"]
    search_help_text = _("Words of the title or the handle.")

    @admin.display(description=_("title"))
    def name(self, document: Document) -> str:
        return str(document)

    @admin.display(description=_("open to"))
    def status(self, document: Document) -> str:
        return str(
            AUDIENCES[audience_of(document.access)] if document.current_id else _("Withdrawn")
        )

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False  # documents come in as deposits

    def get_queryset(self, request: HttpRequest) -> QuerySet[Document]:
        return Document.objects.managed_by(actor_for(request.user))

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view(self.withdraw_view)
        own = path("<int:object_id>/withdraw/", view, name="repository_document_withdraw")
        return [own, *super().get_urls()]

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return super().changelist_view(request, {"title": _("Documents")})

    def change_view(
        self, request: HttpRequest, object_id: str, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        document, editor, refusal = self._find(request, object_id), None, None
        if document.current:
            editor = DocumentEditor(request.POST or None, document, document.current)
        if editor and editor.is_valid():
            try:
                editor.save(actor_for(request.user))
            except Refusal as error:
                refusal = error
            else:
                messages.success(request, _("Saved."))
                return redirect(request.path)
        context = {
            "title": str(document),
            "document": document,
            "editor": editor,
            "refusal": refusal,
            "changes": document.changes.select_related("user").order_by("-pk")[:HISTORY_LENGTH],
        }
        return self.page(request, "admin/repository/document.html", context)

    def withdraw_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        document = self._find(request, str(object_id))
        if document.current is None:
            return redirect("admin:repository_document_change", document.pk)
        form = WithdrawalForm(request.POST or None, initial={"number": document.current.number})
        if form.is_valid():
            given, actor = form.cleaned_data, actor_for(request.user)
            try:
                actions.withdraw(
                    actor, document, given["reason"], number=given["number"], delete=given["delete"]
                )
            except Refusal as error:
                form.add_error(None, str(error))
            else:
                messages.success(request, _("Version %d was withdrawn.") % given["number"])
                return redirect("admin:repository_document_change", document.pk)
        context = {"title": _("Withdraw “%s”") % document, "document": document, "form": form}
        return self.page(request, "admin/repository/withdraw.html", context)

    def _find(self, request: HttpRequest, object_id: str) -> Document:
        document = self.get_object(request, object_id)
        if document is None:
            raise Http404
        return document
