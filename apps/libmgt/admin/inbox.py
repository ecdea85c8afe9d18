"""The incoming list, and the page on which a request is judged."""

from collections.abc import Iterator
from typing import Any

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from apps.core.errors import Refusal
from apps.libmgt.admin.decisions import Decision, decide
from apps.libmgt.models import Request
from apps.libmgt.pages.status import summary
from apps.libmgt.queries import likely_duplicates
from apps.registry.actors import actor_for
from apps.repository.admin.base import LibrarianAdmin

MOST_AT_ONCE = 200


class StateFilter(admin.SimpleListFilter):
    """The list opens on what is waiting, and has no "all"."""

    title = _("state")
    parameter_name = "state"

    def value(self) -> str:
        return (
            given
            if (given := super().value() or "") in Request.State.values
            else Request.State.WAITING
        )

    def lookups(self, request: HttpRequest, model_admin: Any) -> Any:
        return [choice for choice in Request.State.choices if choice[0] != Request.State.DRAFT]

    def choices(self, changelist: Any) -> Iterator[Any]:
        yield from list(super().choices(changelist))[1:]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Request]) -> QuerySet[Request]:
        return queryset.filter(state=self.value())


@admin.register(Request)
class RequestAdmin(LibrarianAdmin[Request]):
    change_list_template = "admin/libmgt/incoming.html"
    list_display = ["__str__", "kind", "authority", "owner", "submitted_at"]
    list_filter = [StateFilter, "kind"]
    list_select_related = ["authority", "owner"]
    search_fields = ["title"]
    actions = ["approve_chosen", "return_chosen", "reject_chosen"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Request]:
        return Request.objects.sent_to(actor_for(request.user))

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return super().changelist_view(request, {"title": _("Incoming deposits")})

    def add_view(
        self, request: HttpRequest, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        return redirect("desk-deposits:new")

    def change_view(
        self, request: HttpRequest, object_id: str, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        actor, deposit, problems = actor_for(request.user), self.get_object(request, object_id), []
        if deposit is None:
            raise Http404
        if request.method == "POST":
            try:
                decide(actor, deposit, request.POST)
            except Refusal as refusal:
                deposit, problems = self.get_object(request, object_id) or deposit, [str(refusal)]
            else:
                messages.success(request, _outcome(deposit))
                return redirect("admin:libmgt_request_changelist")
        request.current_app = "desk-deposits"  # its links to the deposit pages stay in the admin
        is_waiting = deposit.state == Request.State.WAITING
        context = {
            **summary(deposit),
            "title": str(deposit),
            "problems": problems,
            "is_editable": deposit.is_editable_by(actor),
            "duplicates": likely_duplicates(actor, deposit) if is_waiting else [],
        }
        return self.page(request, "admin/libmgt/review.html", context)

    @admin.action(description=_("Approve"))
    def approve_chosen(
        self, request: HttpRequest, chosen: QuerySet[Request]
    ) -> HttpResponse | None:
        return self._in_bulk(request, chosen, Decision.APPROVE)

    @admin.action(description=_("Return for changes"))
    def return_chosen(self, request: HttpRequest, chosen: QuerySet[Request]) -> HttpResponse | None:
        return self._in_bulk(request, chosen, Decision.RETURN)

    @admin.action(description=_("Reject"))
    def reject_chosen(self, request: HttpRequest, chosen: QuerySet[Request]) -> HttpResponse | None:
        return self._in_bulk(request, chosen, Decision.REJECT)

    def _in_bulk(
        self, request: HttpRequest, chosen: QuerySet[Request], decision: Decision
    ) -> HttpResponse | None:
        """A page lists them first. Each is decided by itself, so one refusal stops no other."""
        if "decision" not in request.POST:
            context = {
                "title": self.get_actions(request)[request.POST["action"]][2],
                "chosen": chosen.order_by("pk")[:MOST_AT_ONCE],
                "decision": decision.value,
            }
            return self.page(request, "admin/libmgt/bulk.html", context)
        done = 0
        # Not `chosen`, which has lost any that someone else has decided meanwhile.
        ids = [pk for pk in request.POST.getlist("_selected_action") if pk.isdecimal()]
        for deposit in self.get_queryset(request).filter(pk__in=ids).order_by("pk"):
            try:
                decide(actor_for(request.user), deposit, request.POST)
                done += 1
            except Refusal as refusal:
                messages.error(request, f"{deposit}: {refusal}")
        asked = len(request.POST.getlist("_selected_action"))
        level = messages.SUCCESS if done == asked else messages.WARNING
        text = _("%(done)d of %(asked)d decided.") % {"done": done, "asked": asked}
        messages.add_message(request, level, text)
        return None


def _outcome(deposit: Request) -> str:
    if deposit.state == Request.State.APPROVED and deposit.document:
        url = deposit.document.get_absolute_url()
        return format_html('{}: <a href="{}">{}</a>', deposit.get_state_display(), url, deposit)
    return f"{deposit.get_state_display()}: {deposit}"
