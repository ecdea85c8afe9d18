"""The picture of the federation with its switches, and the form that sets it up."""

from collections.abc import Iterator
from typing import Any

from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern, path, reverse
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django.utils.translation import gettext_lazy as _

from apps.core.errors import Invalid, Refusal
from apps.federation.admin.drawing import drawing_of
from apps.federation.admin.forms import SetupForms
from apps.federation.standings import standings
from apps.meta import actions, files
from apps.meta.checking import doubts_about
from apps.meta.models import Event, Federation, State
from apps.meta.queries import UNDIVIDED, Map, recent_map, the_map
from apps.meta.routing import current_route
from apps.meta.services import Kind
from apps.registry.actors import Actor, actor_for
from apps.repository.admin.base import LibrarianAdmin

EVENTS_SHOWN = 20
PAGE = "admin:meta_federation_changelist"


@admin.register(Federation)
class FederationAdmin(LibrarianAdmin[Federation]):
    def has_module_permission(self, request: HttpRequest) -> bool:
        """Without a federation no page lists it, although its address answers."""
        return actor_for(request.user).is_administrator and bool(recent_map().revision)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view
        return [
            path("", view(self.overview), name="meta_federation_changelist"),
            path("setup/", view(self.setup_view), name="meta_federation_setup"),
            path("federation.toml", view(self.file_view), name="meta_federation_file"),
        ]

    def overview(self, request: HttpRequest) -> HttpResponse:
        (actor := actor_for(request.user)).must_administer()
        if request.method == "POST":
            try:
                _switch(actor, name := request.GET.get("instance", ""), request.POST)
            except Refusal as refusal:
                messages.error(request, str(refusal))
                return redirect(PAGE)
            return redirect(reverse(PAGE, fragment=f"at-{slugify(name)}"))
        if not (federation := the_map()).revision:
            return redirect("admin:meta_federation_setup")
        rows = standings(federation)
        context = {
            "title": _("Federation"),
            "standings": rows,
            "doubts": doubts_about(federation.setup),
            "drawing": drawing_of(federation, rows),
            "regions": list(_orders(federation)),
            "slow_seconds": f"{federation.setup.time_limit * 2:g}",
            "events": Event.objects.select_related("user").order_by("-pk")[:EVENTS_SHOWN],
        }
        return self.page(request, "admin/federation/overview.html", context)

    def setup_view(self, request: HttpRequest) -> HttpResponse:
        (actor := actor_for(request.user)).must_administer()
        federation, action, problems = the_map(), request.POST.get("action"), []
        forms = SetupForms(
            request.POST if action in ("save", "more") else None,
            federation.setup,
            federation.revision,
        )
        try:
            if action == "more" and forms.is_valid():
                forms = SetupForms(None, forms.setup(), forms.limits.cleaned_data["revision"])
            elif action in ("load", "end") or (action == "save" and forms.is_valid()):
                _save(actor, request, forms)
                messages.success(request, _("Saved. It is in force at once."))
                return redirect(PAGE)
        except Refusal as refusal:
            problems.append(str(refusal))
        context = {
            "title": _("Set up the federation"),
            "forms": forms,
            "is_federated": bool(federation.revision),
            "problems": problems,
            "has_errors": forms.limits.is_bound and not forms.is_valid(),
        }
        return self.page(request, "admin/federation/setup.html", context)

    def file_view(self, request: HttpRequest) -> HttpResponse:
        actor_for(request.user).must_administer()
        headers = {"Content-Disposition": content_disposition_header(True, "federation.toml") or ""}
        return HttpResponse(files.written(the_map().setup), "application/toml", headers=headers)


def _save(actor: Actor, request: HttpRequest, forms: SetupForms) -> None:
    action = request.POST["action"]
    if action == "end":
        return actions.save_setup(actor, UNDIVIDED)
    if route := current_route():
        route.master(Kind.META)
    if action == "save":
        return actions.save_setup(actor, forms.setup(), forms.limits.cleaned_data["revision"])
    if not (uploads := request.FILES.getlist("file")):
        raise Invalid(_("Choose a file."))
    return actions.save_setup(actor, files.read_setup(uploads[0].read(files.MAX_BYTES + 1)))


def _switch(actor: Actor, name: str, given: Any) -> None:
    action = given.get("action", "")
    if action == "promote":
        actions.make_master(actor, name)
    elif action in State.Condition.values:
        try:
            delay = float(given.get("delay") or 0)
        except ValueError:
            raise Invalid(_("The delay must be a number of seconds.")) from None
        actions.set_condition(actor, name, State.Condition(action), delay)


def _orders(federation: Map) -> Iterator[tuple[str, dict[str, list[str]]]]:
    """For each region, the instances that it names, as they are tried now."""
    for name, region in federation.setup.all_regions.items():
        orders = {}
        for kind in Kind:
            named = [e for e in federation.setup.of(kind) if e.name in region.priorities]
            apart = {
                key.partition("/")[2]
                for key in region.priorities
                for e in named
                if key.startswith(f"{e.name}/")
            }
            for authority in ("", *sorted(apart)):
                ranked = federation.ranked(kind, name, authority)
                if order := [
                    each.name for each in ranked if each in named and not each.is_implicit
                ]:
                    orders[f"{kind}, {authority}" if authority else str(kind)] = order
        yield region.title or name, orders
