"""Depositing, the incoming list, and the page on which a deposit is judged."""

from collections.abc import Callable, Iterator
from typing import Any

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern, path
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from apps.core.errors import Refusal
from apps.libmgt import actions
from apps.libmgt.forms import DepositForm
from apps.libmgt.models import Request
from apps.metadata.text import clean_paragraphs
from apps.registry.actors import actor_for
from apps.repository.access import strictest
from apps.repository.admin.base import LibrarianAdmin
from apps.repository.drafts import Draft, walk
from apps.repository.files.responses import file_response
from apps.repository.models import Document, Set
from apps.repository.queries.documents import find_version
from apps.repository.queries.texts import text_problems


class StateFilter(admin.SimpleListFilter):
    """The list opens on what is waiting, and has no "all"."""

    title = _("state")
    parameter_name = "state"

    def value(self) -> str:
        return super().value() or Request.State.WAITING

    def lookups(self, request: HttpRequest, model_admin: Any) -> Any:
        return Request.State.choices

    def choices(self, changelist: Any) -> Iterator[Any]:
        yield from list(super().choices(changelist))[1:]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Request]) -> QuerySet[Request]:
        return queryset.filter(state=self.value())


@admin.register(Request)
class RequestAdmin(LibrarianAdmin[Request]):
    change_list_template = "admin/libmgt/incoming.html"
    list_display = ["title", "kind", "authority", "owner", "submitted_at"]
    list_filter = [StateFilter]
    list_select_related = ["authority", "owner"]
    search_fields = ["title"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Request]:
        return Request.objects.visible_to(actor_for(request.user))

    def get_urls(self) -> list[URLPattern]:
        guarded: Callable[..., Any] = self.admin_site.admin_view
        return [
            path("version/<int:pk>/", guarded(self.version_view), name="libmgt_request_version"),
            path("<int:pk>/edit/", guarded(self.edit_view), name="libmgt_request_edit"),
            path("<int:pk>/files/<int:place>", guarded(self.file_view), name="libmgt_request_file"),
            *super().get_urls(),
        ]

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return super().changelist_view(request, {"title": _("Incoming deposits")})

    def add_view(
        self, request: HttpRequest, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        if not self.has_add_permission(request):
            raise PermissionDenied
        actor = actor_for(request.user)
        form = DepositForm(actor, request)

        def save() -> Request:
            assert form.authority is not None
            return actions.submit(actor, form.authority.cleaned_data["authority"], form.draft())

        return self._deposit_page(request, form, save, {"title": _("Deposit a document")})

    def version_view(self, request: HttpRequest, pk: int) -> HttpResponse:
        actor = actor_for(request.user)
        document = get_object_or_404(Document.objects.managed_by(actor), pk=pk)
        last = find_version(document)
        access = strictest(view.access for view in last.views.all())
        form = DepositForm(actor, request, Draft(last.record), is_version=True, file_access=access)
        context = {"title": _("New version of “%s”") % document}
        return self._deposit_page(
            request, form, lambda: actions.submit_version(actor, document, form.draft()), context
        )

    def edit_view(self, request: HttpRequest, pk: int) -> HttpResponse:
        actor, deposit = actor_for(request.user), self._find(request, pk)
        form = DepositForm(
            actor,
            request,
            deposit.draft,
            is_version=deposit.kind == Request.Kind.VERSION,
            file_access=strictest(view.access for view in walk(deposit.draft.views)),
        )

        def save() -> Request:
            actions.revise(actor, deposit, form.draft(), revision=_revision_seen(request))
            return deposit

        context = {"title": _("Edit “%s”") % deposit, "deposit": deposit}
        return self._deposit_page(request, form, save, context)

    def change_view(
        self, request: HttpRequest, object_id: str, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        deposit, refusal = self._find(request, object_id), None
        if request.method == "POST":
            try:
                self._decide(request, deposit)
            except Refusal as error:
                refusal = error
            else:
                return redirect("admin:libmgt_request_changelist")
        uploads = deposit.draft.uploads
        problems = text_problems([upload.sha256 for upload in uploads])
        context = {
            "title": deposit.title,
            "deposit": deposit,
            "refusal": refusal,
            "files": [(upload, problems.get(upload.sha256)) for upload in uploads],
            "file_access": strictest(view.access for view in walk(deposit.draft.views)),
            "sets": Set.objects.filter(pk__in=deposit.draft.set_ids),
            "steps": deposit.steps.select_related("user"),
        }
        return self.page(request, "admin/libmgt/review.html", context)

    def file_view(self, request: HttpRequest, pk: int, place: int) -> HttpResponseBase:
        uploads = self._find(request, pk).draft.uploads
        if place >= len(uploads):
            raise Http404
        return file_response(request, uploads[place])

    def _decide(self, request: HttpRequest, deposit: Request) -> None:
        actor, revision = actor_for(request.user), _revision_seen(request)
        if "approve" in request.POST:
            document = actions.approve(actor, deposit, revision=revision)
            link = format_html('<a href="{}">{}</a>', document.get_absolute_url(), document)
            messages.success(request, format_html("{} {}", _("Published:"), link))
        else:
            reason = clean_paragraphs(request.POST.get("reason", ""))
            actions.reject(actor, deposit, reason, revision=revision)
            messages.success(request, _("Rejected: %s") % deposit)

    def _deposit_page(
        self,
        request: HttpRequest,
        form: DepositForm,
        save: Callable[[], Request],
        context: dict[str, Any],
    ) -> HttpResponse:
        refusal = None
        if form.is_valid():
            try:
                deposit = save()
            except Refusal as error:
                refusal = error
            else:
                messages.success(request, _("Saved. It stays private until it is approved."))
                return redirect("admin:libmgt_request_change", deposit.pk)
        context |= {"form": form, "refusal": refusal}
        return self.page(request, "admin/libmgt/deposit.html", context)

    def _find(self, request: HttpRequest, pk: int | str) -> Request:
        deposit = self.get_object(request, str(pk))
        if deposit is None:
            raise Http404
        return deposit


def _revision_seen(request: HttpRequest) -> int:
    """A form without one matches no revision, and is refused as stale."""
    given = request.POST.get("revision", "")
    return int(given) if given.isdecimal() and len(given) < 10 else 0
