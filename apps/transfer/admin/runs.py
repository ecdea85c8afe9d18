"""Importing and editing in batches at the desk: upload, look, start, watch, undo."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from django.contrib import admin, messages
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern, path
from django.utils.translation import gettext_lazy as _

from apps.core.errors import NotAllowed, Refusal
from apps.metadata.formats.spreadsheets.headings import OWN_COLUMNS
from apps.metadata.reading import UnreadableFile
from apps.registry.actors import actor_for
from apps.repository.admin.base import LibrarianAdmin
from apps.repository.models import Set
from apps.transfer import previews
from apps.transfer.actions import runs
from apps.transfer.admin.forms import ENCODINGS, ColumnsForm, OptionsForm, as_one_file
from apps.transfer.admin.tables import table_response
from apps.transfer.editing import Sheet
from apps.transfer.models import Run

PROBLEMS_SHOWN = 50


@admin.register(Run)
class RunAdmin(LibrarianAdmin[Run]):
    change_list_template = "admin/transfer/runs.html"
    list_display = ["name", "kind", "state", "created", "updated", "failed", "user", "begun_at"]
    list_select_related = ["user"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Run]:
        return Run.objects.managed_by(actor_for(request.user))

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view
        return [
            path("edit/", view(self.edit_view), name="transfer_run_edit"),
            path("<int:pk>/problems.csv", view(self.problems_view), name="transfer_run_problems"),
            path(
                "<int:pk>/differences.csv",
                view(self.differences_view),
                name="transfer_run_differences",
            ),
            *super().get_urls(),
        ]

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return super().changelist_view(request, {"title": _("Imports and batch edits")})

    def add_view(
        self, request: HttpRequest, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        return self._upload(request, Run.Kind.IMPORT, _("Import records"))

    def edit_view(self, request: HttpRequest) -> HttpResponse:
        return self._upload(request, Run.Kind.EDIT, _("Edit in a spreadsheet"))

    def _upload(self, request: HttpRequest, kind: Run.Kind, title: object) -> HttpResponse:
        if not self.has_add_permission(request):
            raise NotAllowed(_("Only a librarian may import."))
        files, problems = request.FILES.getlist("files"), []
        if request.method == "POST" and not files:
            problems.append(str(_("Choose a file.")))
        elif files:
            try:
                with as_one_file(files, request.POST.get("paths", "")) as (name, content, size):
                    runs.upload(
                        actor_for(request.user), run := Run(kind=kind, name=name), content, size
                    )
                return redirect("admin:transfer_run_change", run.pk)
            except Refusal as refusal:
                problems.append(str(refusal))
        context = {"title": title, "problems": problems}
        return self.page(request, f"admin/transfer/upload_{kind}.html", context)

    def change_view(
        self, request: HttpRequest, object_id: str, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        run = self._find(request, int(object_id) if object_id.isdecimal() else 0)
        actor, action = actor_for(request.user), request.POST.get("action")
        try:
            if action == "discard":
                runs.discard(actor, run)
                return redirect("admin:transfer_run_changelist")
            if action == "undo":
                runs.start_undoing(actor, run)
            elif run.state == Run.State.UPLOADED:
                return (self._review if run.kind == Run.Kind.EDIT else self._preview)(request, run)
        except Refusal as refusal:
            messages.error(request, str(refusal))
        return redirect(request.path) if request.method == "POST" else self._outcome(request, run)

    def _preview(self, request: HttpRequest, run: Run) -> HttpResponse:
        actor, data, problems = actor_for(request.user), request.POST or None, []
        options = OptionsForm(data, actor, run)
        if options.is_valid():
            for name, value in options.cleaned_data.items():
                setattr(run, name, value)
        known = previews.columns_in(run)
        columns = ColumnsForm(data, known)
        run.columns = columns.chosen()
        if options.is_valid() and request.POST.get("action") == "start":
            try:
                runs.start(actor, run)
                return redirect(request.path)
            except Refusal as refusal:
                problems.append(str(refusal))
        context = {
            "title": _("Import %s") % run,
            "run": run,
            "has_empty_columns": not all(example for _column, example in known.values()),
            "preview": previews.preview(run),
            "options": options,
            "columns": columns,
            "is_export": set(OWN_COLUMNS) <= known.keys(),
            "sets": Set.objects.all(),
            "problems": problems,
        }
        return self.page(request, "admin/transfer/preview.html", context)

    def _review(self, request: HttpRequest, run: Run) -> HttpResponse:
        actor, chosen = (
            actor_for(request.user),
            request.POST.get("encoding") or request.GET.get("encoding", ""),
        )
        run.encoding = chosen if chosen in ENCODINGS else ""
        if request.POST.get("action") == "start":
            runs.start(actor, run)
            return redirect(request.path)
        context: dict[str, Any] = {
            "title": _("Changes in %s") % run,
            "run": run,
            "encodings": ENCODINGS,
        }
        try:
            context["review"] = previews.review(actor, run)
        except UnreadableFile as error:
            context["problems"] = [str(error)]
        return self.page(request, "admin/transfer/review.html", context)

    def _outcome(self, request: HttpRequest, run: Run) -> HttpResponse:
        # Errors first, then what concerns whole files.
        problems = run.problems.alias(is_minor=Q(position__isnull=False))
        problems = problems.order_by("severity", "is_minor", "pk")
        context = {
            "title": str(run),
            "run": run,
            "listed": problems[:PROBLEMS_SHOWN],
            "count": problems.count(),
        }
        return self.page(request, "admin/transfer/outcome.html", context)

    def problems_view(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        columns = ("severity", "file", "position", "line", "source_id", "message")
        rows = self._find(request, pk).problems.order_by("pk").values_list(*columns)
        return table_response(
            f"problems-{pk}.csv",
            ("Severity", "File", "Record", "Line", "Id", "Problem"),
            rows.iterator(),
        )

    def differences_view(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        run = get_object_or_404(
            self.get_queryset(request), pk=pk, kind=Run.Kind.EDIT, state=Run.State.UPLOADED
        )
        run.encoding = chosen if (chosen := request.GET.get("encoding", "")) in ENCODINGS else ""

        def rows() -> Iterable[Iterable[object]]:
            with suppress(UnreadableFile), runs.opened(run) as source:  # its page says why
                sheet = Sheet(actor_for(request.user), source)
                for edit in (each for batch in sheet.batches() for each in sheet.edits(batch)):
                    yield from (
                        (edit.position.line, edit.handle, *each, "") for each in edit.differences
                    )
                    yield from [(edit.position.line, edit.handle, "", "", "", edit.problem)] * bool(
                        edit.problem
                    )

        return table_response(
            f"differences-{pk}.csv", ("Line", "Handle", "Column", "Now", "After", "Problem"), rows()
        )

    def _find(self, request: HttpRequest, pk: int) -> Run:
        return get_object_or_404(self.get_queryset(request), pk=pk)
