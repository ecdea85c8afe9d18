from typing import Any

from django.conf import settings
from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern, path, reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from apps.core.errors import Invalid
from apps.doi import actions
from apps.doi.models import Doi
from apps.registry.actors import actor_for
from apps.repository.admin.base import LibrarianAdmin
from apps.repository.models import Document


def dois_managed_by(request: HttpRequest) -> QuerySet[Doi]:
    return Doi.objects.filter(document__in=Document.objects.managed_by(actor_for(request.user)))


@admin.register(Doi)
class DoiAdmin(LibrarianAdmin[Doi]):
    list_display = ["value", "work", "state", "problem"]
    list_display_links = None
    list_filter = ["state", ("problem", admin.EmptyFieldListFilter)]
    search_fields = ["value"]
    actions = ["try_again"]

    def get_model_perms(self, request: HttpRequest) -> dict[str, bool]:
        """A library without DOIs never meets them."""
        return super().get_model_perms(request) if settings.DATACITE_URL else {}

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def get_queryset(self, request: HttpRequest) -> QuerySet[Doi]:
        return dois_managed_by(request).select_related("document")

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view
        return [
            path("", view(self.changelist_view), name="doi_doi_changelist"),
            path("give/<int:object_id>/", view(require_POST(_give)), name="doi_give"),
        ]

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return super().changelist_view(request, {"title": _("DOIs")})

    @admin.display(description=_("document"))
    def work(self, doi: Doi) -> str:
        url = reverse("admin:repository_document_change", args=[doi.document_id])
        return format_html('<a href="{}">{}</a>', url, doi.document)

    @admin.action(description=_("Try again now"))
    def try_again(self, request: HttpRequest, chosen: QuerySet[Doi]) -> None:
        actions.try_again(actor_for(request.user), chosen)


def _give(request: HttpRequest, object_id: int) -> HttpResponse:
    actor = actor_for(request.user)
    document = get_object_or_404(Document.objects.managed_by(actor), pk=object_id)
    try:
        messages.success(request, _("Its DOI is %s.") % actions.give(actor, document))
    except Invalid as refusal:
        messages.error(request, str(refusal))
    return redirect("admin:repository_document_change", document.pk)
