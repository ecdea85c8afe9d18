"""The dashboard, a source's own page, and the form that adds or changes one."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from django.contrib import admin, messages
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern, path
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.core.errors import NotAllowed, Refusal
from apps.core.paging import page_before
from apps.harvest import queries, survey
from apps.harvest.actions import sources
from apps.harvest.admin.charts import DAYS, Chart, chart_of
from apps.harvest.admin.forms import AddressForm, SourceForm
from apps.harvest.failures import Failure
from apps.harvest.models import Run, Source
from apps.registry.actors import actor_for
from apps.registry.queries import librarians_of
from apps.repository.admin.base import LibrarianAdmin
from apps.transfer.admin.tables import table_response

PROBLEMS_SHOWN, RUNS_SHOWN = 50, 15
BUTTONS = {
    "harvest": sources.harvest_soon,
    "start-over": sources.start_over,
    "pause": sources.pause,
    "remove": sources.remove,
}


class Standing(NamedTuple):
    source: Source
    run: Run | None  # the last
    failed: int  # records
    chart: Chart

    @property
    def is_running(self) -> bool:
        return self.run is not None and self.run.state == Run.State.RUNNING

    @property
    def is_due(self) -> bool:
        due = self.source.next_run_at
        return self.source.state == Source.State.ACTIVE and bool(due and due <= timezone.now())

    @property
    def is_at_work(self) -> bool:
        return self.is_running or self.is_due or self.source.is_leaving


def standings(shown: Sequence[Source]) -> list[Standing]:
    ids = [each.pk for each in shown]
    runs, failed, days = (
        queries.last_runs(ids),
        queries.failed_counts(ids),
        queries.days_of(ids, DAYS),
    )
    return [Standing(s, runs.get(s.pk), failed.get(s.pk, 0), chart_of(days[s.pk])) for s in shown]


@admin.register(Source)
class SourceAdmin(LibrarianAdmin[Source]):
    def has_add_permission(self, request: HttpRequest) -> bool:
        return actor_for(request.user).is_administrator

    def get_queryset(self, request: HttpRequest) -> QuerySet[Source]:
        return Source.objects.present().managed_by(actor_for(request.user))

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view
        return [
            path("<int:pk>/settings/", view(self.settings_view), name="harvest_source_settings"),
            path("<int:pk>/problems.csv", view(self.problems_view), name="harvest_source_problems"),
            *super().get_urls(),
        ]

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        if not self.has_view_permission(request):
            raise NotAllowed(_("Only a librarian may see the sources."))
        page = page_before(self.get_queryset(request), request.GET.get("before"))
        rows = standings(page.rows)
        context = {
            "title": _("Harvested sources"),
            "standings": rows,
            "next_before": page.next_before,
            "is_at_work": any(each.is_at_work for each in rows),
            "may_add": self.has_add_permission(request),
        }
        return self.page(request, "admin/harvest/dashboard.html", context)

    def change_view(
        self, request: HttpRequest, object_id: str, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        source = self._find(request, int(object_id) if object_id.isdecimal() else 0)
        if request.method == "POST":
            try:
                if button := BUTTONS.get(request.POST.get("action", "")):
                    button(actor_for(request.user), source)
            except Refusal as refusal:
                messages.error(request, str(refusal))
            return redirect(
                "admin:harvest_source_changelist" if source.is_leaving else request.path
            )
        troubled = queries.troubled(source)
        context = {
            "title": str(source),
            "source": source,
            "standing": standings([source])[0],
            "runs": source.runs.order_by("-pk")[:RUNS_SHOWN],
            "items": troubled.select_related("document")[:PROBLEMS_SHOWN],
            "count": troubled.count(),
            "is_mailed": any(each.email for each in librarians_of(source.authority)),
        }
        return self.page(request, "admin/harvest/source.html", context)

    def add_view(
        self, request: HttpRequest, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        if not self.has_add_permission(request):
            raise NotAllowed(_("Only an administrator may say where the library sends requests."))
        form = AddressForm(request.POST or None)
        if form.is_valid():
            address = form.cleaned_data["address"]
            try:
                offer = survey.offer_at(address, pause := sources.usual_pause(address))
            except Failure as failure:
                if "title" not in request.POST:
                    form.add_error("address", str(failure))
                else:  # it answered before, and what was typed since must not be lost
                    offer = survey.Offer(Source.Kind.PROVIDER, "", [], {}, [str(failure)])
            if not form.errors:
                return self._options(request, Source(address=address, pause=pause), offer)
        return self.page(
            request, "admin/harvest/add.html", {"title": _("Add a source"), "form": form}
        )

    def settings_view(self, request: HttpRequest, pk: int) -> HttpResponse:
        source = self._find(request, pk)
        try:
            offer = survey.offer_at(source.address, source.pause)
        except Failure as failure:
            kind = Source.Kind(source.kind or Source.Kind.PROVIDER)
            offer = survey.Offer(kind, "", [], {}, [str(failure)])
        return self._options(request, source, offer)

    def _options(self, request: HttpRequest, source: Source, offer: survey.Offer) -> HttpResponse:
        action, problems = request.POST.get("action"), list(offer.problems)
        form = SourceForm(request.POST if action else None, actor_for(request.user), source, offer)
        if action == "save" and form.is_valid():
            try:
                return redirect("admin:harvest_source_change", self._save(request, source, form).pk)
            except Refusal as refusal:
                problems.insert(0, str(refusal))
        context: dict[str, Any] = {
            "title": _("Settings of “%s”") % source if source.pk else _("Add a source"),
            "source": source,
            "kind": offer.kind.label,
            "form": form,
            "problems": problems,
            "has_errors": bool(form.errors),
            "twins": Source.objects.present().filter(address=source.address).exclude(pk=source.pk),
        }
        if form.is_valid() if action == "preview" else not (action or source.pk):
            first = {"prefix": offer.prefixes[0]} if offer.prefixes else {}
            first = {} if source.prefix in offer.prefixes else first
            options = {"address": source.address, "pause": source.pause, "files": source.files}
            context["preview"] = _preview(options | (form.options() if action else first))
        return self.page(request, "admin/harvest/settings.html", context)

    @transaction.atomic
    def _save(self, request: HttpRequest, source: Source, form: SourceForm) -> Source:
        actor, title = actor_for(request.user), form.cleaned_data["title"]
        if source.pk:
            sources.change_source(actor, source, title, form.options())
            messages.success(request, _("Saved."))
        else:
            source = sources.add_source(actor, form.cleaned_data["name"], title, form.options())
            sources.harvest_soon(actor, source)
        return source

    def problems_view(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        source = self._find(request, pk)
        rows = queries.troubled(source).values_list("has_failed", "identifier", "problem")
        return table_response(
            f"problems-{source.name}.csv",
            ("Severity", "Identifier", "Problem"),
            (
                ("error" if has_failed else "warning", *rest)
                for has_failed, *rest in rows.iterator()
            ),
        )

    def _find(self, request: HttpRequest, pk: int) -> Source:
        return get_object_or_404(self.get_queryset(request), pk=pk)


def _preview(options: dict[str, Any]) -> dict[str, Any]:
    try:
        sources.check_options(unsaved := Source(**options))
        unsaved.kind = survey.offer_at(unsaved.address, unsaved.pause).kind
        return {"samples": survey.samples_of(unsaved)}
    except (Failure, Refusal) as error:
        return {"problem": str(error)}
