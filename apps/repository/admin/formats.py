from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from apps.core.admin import KeyedAdmin
from apps.metadata.formats.catalogue import BY_NAME
from apps.metadata.formats.mapping import FUNCTIONS
from apps.registry.actors import actor_for
from apps.repository import actions
from apps.repository.models import MappingTable, MetadataFormat
from apps.repository.queries.formats import library_formats

EXAMPLE = """<mapping>
  <map source="dc:title" target="name"/>
  <map source="dc:creator" target="people/person" function="given-name-first"/>
</mapping>"""


@admin.register(MetadataFormat)
class FormatAdmin(KeyedAdmin[MetadataFormat]):
    list_display = ["name", "description", "use"]
    actions = None

    @admin.display(description=_("use"))
    def use(self, added: MetadataFormat) -> str:
        formats = library_formats()
        uses = {_("served"): formats.served, _("imported"): formats.sources}
        held = [str(label) for label, names in uses.items() if added.name in names]
        return ", ".join(held) or str(_("None yet: add a mapping table to or from it."))

    def save_model(
        self, request: HttpRequest, obj: MetadataFormat, form: Any, change: bool
    ) -> None:
        actions.save_format(actor_for(request.user), obj)

    def delete_model(self, request: HttpRequest, obj: MetadataFormat) -> None:
        actions.delete_format(actor_for(request.user), obj)


@admin.register(MappingTable)
class TableAdmin(KeyedAdmin[MappingTable]):
    list_display = ["__str__"]
    actions = None

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if db_field.name == "table":
            functions = _("The functions are: %s.") % ", ".join(FUNCTIONS)
            return db_field.formfield(
                widget=forms.Textarea(attrs={"rows": 16, "cols": 90, "spellcheck": "false"}),
                help_text=format_html("<pre>{}</pre>{}", EXAMPLE, functions),
            )
        names = [*MetadataFormat.objects.values_list("name", flat=True), *BY_NAME, "eprints"]
        return db_field.formfield(widget=forms.Select(choices=[(name, name) for name in names]))

    def save_model(self, request: HttpRequest, obj: MappingTable, form: Any, change: bool) -> None:
        actions.save_table(actor_for(request.user), obj)

    def delete_model(self, request: HttpRequest, obj: MappingTable) -> None:
        actions.delete_table(actor_for(request.user), obj)
