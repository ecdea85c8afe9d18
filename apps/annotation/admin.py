"""The librarians' queue of reports. They see an annotation here only if it was reported."""

from typing import Any

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.text import Truncator
from django.utils.translation import gettext_lazy as _

from apps.annotation import actions
from apps.annotation.models import Report
from apps.annotation.queries import reports_for
from apps.registry.actors import actor_for
from apps.registry.context import library_of
from apps.registry.features import Feature
from apps.repository.admin.base import LibrarianAdmin


@admin.register(Report)
class ReportAdmin(LibrarianAdmin[Report]):
    list_display = ["excerpt", "__str__", "outcome", "created_at"]
    list_filter = ["outcome"]

    def has_module_permission(self, request: HttpRequest) -> bool:
        return super().has_module_permission(request) and library_of(request).offers_annotations

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def get_queryset(self, request: HttpRequest) -> QuerySet[Report]:
        Feature.ANNOTATIONS.must_be_on()
        return reports_for(actor_for(request.user))

    @admin.display(description=_("annotation"))
    def excerpt(self, report: Report) -> str:
        return Truncator(report.seen or report.annotation.get_kind_display()).chars(80)

    def change_view(
        self, request: HttpRequest, object_id: str, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        pk = int(object_id[:17]) if object_id.isdecimal() else 0
        report = get_object_or_404(self.get_queryset(request), pk=pk)
        if (action := request.POST.get("action")) in ("remove", "keep"):
            remove, message = action == "remove", request.POST.get("message", "")
            actions.decide(actor_for(request.user), report, remove=remove, message=message)
            messages.success(request, _("It is removed.") if remove else _("It stays."))
            return redirect("admin:annotation_report_changelist")
        context = {
            "title": _("Report of abuse"),
            "report": report,
            "annotation": report.annotation,
            "reports": report.annotation.reports.select_related("reporter", "decided_by").order_by(
                "pk"
            ),
        }
        return self.page(request, "admin/annotation/report.html", context)
