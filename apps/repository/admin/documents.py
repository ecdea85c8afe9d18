from typing import Any

from django.contrib import admin, messages
from django.db.models import Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern, path
from django.utils.text import smart_split
from django.utils.translation import gettext_lazy as _

from apps.core.errors import Refusal
from apps.metadata.text import clean_line
from apps.registry.actors import actor_for
from apps.repository import actions
from apps.repository.admin.base import LibrarianAdmin
from apps.repository.admin.editor import DocumentEditor
from apps.repository.drafts import Withdrawal
from apps.repository.forms.access import AUDIENCES, audience_of
from apps.repository.forms.withdrawal import WithdrawalForm
from apps.repository.models import Document

HISTORY_LENGTH = 20


class StandingFilter(admin.SimpleListFilter):
    title, parameter_name = _("state"), "state"

    def lookups(self, request: HttpRequest, model_admin: Any) -> Any:
        return [("published", _("Published")), ("withdrawn", _("Withdrawn"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Document]) -> QuerySet[Document]:
        wanted = self.value()
        return queryset.filter(current__isnull=wanted == "withdrawn") if wanted else queryset


@admin.register(Document)
class DocumentAdmin(LibrarianAdmin[Document]):
    list_display = ["name", "handle", "status", "modified_at"]
    list_filter = [StandingFilter]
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

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Document], search_term: str
    ) -> tuple[QuerySet[Document], bool]:
        """As Django's, but by the key, whose letter case need not be changed for each row."""
        for word in map(clean_line, smart_split(search_term)):
            plain = word.strip('"')
            queryset = queryset.filter(Q(title__icontains=plain) | Q(key__contains=plain.lower()))
        return queryset, False

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view(self.withdraw_view)
        own = path("<int:object_id>/withdraw/", view, name="repository_document_withdraw")
        return [own, *super().get_urls()]

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return super().changelist_view(request, {"title": _("Documents")})

    def change_view(
        self, request: HttpRequest, object_id: str, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        document, editor, problems = self._find(request, object_id), None, []
        if document.current:
            editor = DocumentEditor(
                request.POST or None, actor_for(request.user), document, document.current
            )
        if editor and editor.is_valid():
            try:
                editor.save(actor_for(request.user))
            except Refusal as error:
                problems.append(str(error))
            else:
                messages.success(request, _("Saved."))
                return redirect(request.path)
        context = {
            "title": str(document),
            "document": document,
            "editor": editor,
            "problems": problems,
            "has_errors": bool(request.POST) and not problems,
            "changes": document.changes.select_related("user").order_by("-pk")[:HISTORY_LENGTH],
        }
        return self.page(request, "admin/repository/document.html", context)

    def withdraw_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        document = self._find(request, str(object_id))
        latest = Withdrawal("", document.current.number if document.current else None)
        form = WithdrawalForm(request.POST or None, document, latest)
        if form.is_valid():
            try:
                actions.carry_out(actor_for(request.user), document, form.withdrawal())
            except Refusal as error:
                form.add_error(None, str(error))
            else:
                messages.success(request, _("Withdrawn."))
                return redirect("admin:repository_document_change", document.pk)
        context = {"title": _("Withdraw “%s”") % document, "document": document, "form": form}
        return self.page(request, "admin/repository/withdraw.html", context)

    def _find(self, request: HttpRequest, object_id: str) -> Document:
        document = self.get_object(request, object_id)
        if document is None:
            raise Http404
        return document
