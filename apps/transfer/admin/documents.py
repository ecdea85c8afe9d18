"""Exporting the documents that are ticked in the desk's list."""

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, StreamingHttpResponse
from django.utils.translation import gettext_lazy as _

from apps.core.addresses import base_url
from apps.metadata.formats.exports import CSV
from apps.registry.actors import actor_for
from apps.repository.admin.documents import DocumentAdmin
from apps.repository.models import Document
from apps.transfer.exporting import Export

admin.site.unregister(Document)


@admin.register(Document)
class ExportingDocumentAdmin(DocumentAdmin):
    actions = ["export_as_csv"]

    @admin.action(description=_("Export as CSV, to edit in a spreadsheet"))
    def export_as_csv(
        self, request: HttpRequest, chosen: QuerySet[Document]
    ) -> StreamingHttpResponse:
        ids = chosen.order_by("pk").values_list("pk", flat=True)
        return Export(actor_for(request.user), ids, CSV, base_url(request)).response("documents")
