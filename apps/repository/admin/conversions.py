"""What the converters could not do, and why."""

from typing import Any

from django.contrib import admin, messages
from django.db.models import Exists, OuterRef, QuerySet, Subquery
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from apps.registry.actors import Actor, actor_for
from apps.repository import actions as repository
from apps.repository.admin.base import LibrarianAdmin
from apps.repository.conversion.converters import converters
from apps.repository.models import Conversion, Document, Item


def unfinished_conversions(actor: Actor) -> QuerySet[Conversion]:
    own = Item.objects.filter(
        file=OuterRef("source"),
        manifestation__view__version__document__in=Document.objects.managed_by(actor),
    )
    return (
        Conversion.objects.exclude(state=Conversion.State.DONE)
        .filter(Exists(own), converter__in=converters())
        .annotate(
            filename=Subquery(own.values("filename")[:1]),
            document_id=Subquery(own.values("manifestation__view__version__document")[:1]),
        )
    )


@admin.register(Conversion)
class ConversionAdmin(LibrarianAdmin[Conversion]):
    change_list_template = "admin/repository/conversions.html"
    list_display = ["file", "converter", "state", "attempts", "problem"]
    list_display_links = None
    fields = ["converter", "state", "attempts", "problem"]
    actions = ["try_again"]

    @admin.display(description=_("file"))
    def file(self, conversion: Any) -> str:
        url = reverse("admin:repository_document_change", args=[conversion.document_id])
        return format_html('<a href="{}">{}</a>', url, conversion.filename)

    @admin.action(description=_("Try again now"))
    def try_again(self, request: HttpRequest, chosen: QuerySet[Conversion]) -> None:
        repository.retry_conversions(actor_for(request.user), chosen)
        messages.success(request, _("They will be tried again in a moment."))

    def get_queryset(self, request: HttpRequest) -> QuerySet[Conversion]:
        return unfinished_conversions(actor_for(request.user))

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Conversion | None = None) -> bool:
        return False

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        context = {"title": _("Unfinished conversions"), "converters": converters().values()}
        return super().changelist_view(request, context)
