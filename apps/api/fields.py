"""Values that several kinds of thing have."""

import json
from typing import Any

from django.utils.datastructures import MultiValueDict
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from apps.core.errors import NotFound
from apps.metadata.formats.csl import exact
from apps.metadata.formats.single import read_entry
from apps.metadata.holding import Holding
from apps.metadata.reading import UnreadableFile
from apps.metadata.record import Record
from apps.registry.models import Group
from apps.registry.queries import find_group
from apps.repository.access import CLOSED, Access
from apps.repository.forms.access import AUDIENCES, AccessForm, audience_of
from apps.repository.models import Set
from apps.repository.queries.formats import reading_settings

EXAMPLE_RECORD = {
    "type": "report",
    "title": "Soils of the valley",
    "author": [{"family": "Sample", "given": "Ana"}],
    "issued": {"raw": "2024-03"},
}
_RECORD = {
    "type": "object",
    "description": "An item of CSL-JSON. What CSL cannot say is in `custom`: send that back too.",
    "properties": {"title": {"type": "string"}},
    "additionalProperties": {},
    "example": EXAMPLE_RECORD,
}


@extend_schema_field(_RECORD)
class RecordField(serializers.Field[Record, Any, Any, Any]):
    def to_representation(self, value: Record) -> Any:
        item = json.loads(exact.write(value, Holding("", ""), ""))
        return {key: each for key, each in item.items() if key != "id"}

    def to_internal_value(self, data: Any) -> Record:
        if not isinstance(data, dict):
            raise serializers.ValidationError("Give an item of CSL-JSON.")
        try:
            entry = read_entry(json.dumps([data]).encode(), reading_settings())
        except UnreadableFile as error:
            raise serializers.ValidationError(str(error)) from error
        # An import goes on with a warning. A program can mend its record, unless it came so.
        if entry.warnings and entry.record != self.context.get("held"):
            warnings = " ".join(entry.warnings)
            raise serializers.ValidationError(f"It is refused. An import would warn: {warnings}")
        return entry.record


@extend_schema_field(OpenApiTypes.STR)
class AddressField(serializers.Field[str, str, str, Any]):
    """A path, as a whole address."""

    def __init__(self, source: str = "get_absolute_url") -> None:
        super().__init__(source=source, read_only=True)

    def to_representation(self, value: str) -> str:
        return f"{self.context['site']}{value}"


class AccessSerializer(serializers.Serializer[Access]):
    audience = serializers.ChoiceField(list(AUDIENCES))
    groups = serializers.ListField(child=serializers.CharField(), required=False, max_length=100)
    opens_on = serializers.DateField(required=False, allow_null=True, help_text="To everyone.")

    def to_representation(self, instance: Access) -> dict[str, Any]:
        if instance.group_ids and "groups" not in self.context:  # once for a whole list
            self.context["groups"] = dict(Group.objects.values_list("pk", "name"))  # type: ignore[index]
        names = self.context.get("groups", {})
        return {
            "audience": audience_of(instance),
            "groups": [names[pk] for pk in instance.group_ids if pk in names],
            "opens_on": instance.opens_on,
        }

    def validate(self, attrs: dict[str, Any]) -> Access:
        """By the form's own rules."""
        actor = self.context["actor"]
        try:
            groups = [find_group(actor, name).pk for name in attrs.get("groups", ())]
        except NotFound as error:  # a 404 would speak of the address
            raise serializers.ValidationError({"groups": str(error)}) from error
        typed = {
            "it-audience": [attrs.get("audience", "")],
            "it-groups": groups,
            "it-opens_on": [attrs.get("opens_on")],
        }
        form = AccessForm(MultiValueDict(typed), "it", "", CLOSED, actor)
        form.fields["audience"].required = True
        if not form.is_valid():
            raise serializers.ValidationError({n: str(why[0]) for n, why in form.errors.items()})
        if attrs.get("opens_on") != form.access().opens_on:
            raise serializers.ValidationError("For a day of opening, use the audience `embargo`.")
        return form.access()


class SetsField(serializers.ListField):
    """Their specs come in as their ids."""

    child = serializers.CharField()

    def to_internal_value(self, data: Any) -> Any:
        specs = super().to_internal_value(data)
        known = dict(Set.objects.filter(spec__in=specs).values_list("spec", "pk"))
        if unknown := [each for each in specs if each not in known]:
            raise serializers.ValidationError(f"There is no set '{unknown[0]}'.")
        return tuple(known.values())
