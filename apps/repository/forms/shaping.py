"""Giving the description form the shape that the librarians chose for a type of document."""

import functools
from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.utils.datastructures import MultiValueDict
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from apps.metadata.dates import Date, parse_date
from apps.metadata.record import Added, Record
from apps.repository.forms.lines import LineField, ParagraphsField, TickedLines
from apps.repository.models.shapes import AddedField, Placing, Shape, Use

# Fields of every record which the form has only when it is shaped so.
SPARE = {
    "genre": _("Genre"),
    "series": _("Series"),
    "edition": _("Edition"),
    "number": _("Number"),
    "place": _("Place"),
}
NEVER_HIDDEN = ("title", "creators", "type")
WITHOUT_LIST = (*NEVER_HIDDEN, "issued", "abstract", "doi", "licence")
Kind = AddedField.Kind


class Shapes:
    def __init__(self) -> None:
        self._placings = dict(Shape.objects.values_list("type", "placings"))
        self.added = list(AddedField.objects.all()) if self._placings else []
        self.used = {
            e.name for placings in self._placings.values() for e in placings if e.use != Use.HIDDEN
        }
        self.depends_on_type = any(self._placings)

    def of(self, kind: str) -> Sequence[Placing]:
        return self._placings.get(kind) or self._placings.get("", ())

    def further_fields(self) -> dict[str, forms.Field]:
        """All that may be placed, beside the form's own."""
        spare = {name: LineField(label=label, required=False) for name, label in SPARE.items()}
        return {**spare, **{each.name: field_for(each) for each in self.added}}

    def shown(self, record: Record) -> dict[str, str]:
        values = {
            e.name: "\n".join(a.value for a in record.added if a.key == e.key) for e in self.added
        }
        return {name: getattr(record, name) for name in SPARE} | values

    def added_values(self, record: Record, changed: Mapping[str, str]) -> tuple[Added, ...]:
        edited = [each for each in self.added if each.name in changed]
        kept = [each for each in record.added if each.key not in {field.key for field in edited}]
        for field in edited:
            text = changed[field.name]
            values = dict.fromkeys(text.splitlines() if field.kind == Kind.LIST else [text])
            kept += [Added(field.key, value, field.label) for value in values if value]
        order = [each.key for each in self.added]
        return tuple(
            sorted(
                kept, key=lambda each: order.index(each.key) if each.key in order else len(order)
            )
        )


def field_for(added: AddedField) -> forms.Field:
    facts: dict[str, Any] = {"label": added.label, "required": False}
    if added.kind == Kind.LIST:
        field = ParagraphsField(
            **facts, help_text=_("One on each line."), widget=forms.Textarea({"rows": 2})
        )
        field.is_list = True  # type: ignore[attr-defined]
        return field
    if added.kind == Kind.TEXT:
        return ParagraphsField(**facts)
    checks: dict[str, list[Any]] = {
        Kind.DATE: [typed_date],
        Kind.NUMBER: [forms.DecimalField().clean],
    }
    return LineField(**facts, validators=checks.get(added.kind, []))


def typed_date(text: str) -> Date:
    try:
        return parse_date(text)
    except ValueError as error:
        # The parser's own words are English, and more exact.
        if (get_language() or "en").startswith("en"):
            raise forms.ValidationError(f"This is not a date: {error}.") from error
        said = _("This is not a date. Write one that exists, as 2014, 2014-06 or 2014-06-23.")
        raise forms.ValidationError(said) from error


def evened(
    data: Any, initial: Mapping[str, Any], fields: Mapping[str, forms.Field], further: set[str]
) -> Any:
    """What was posted, whatever the page's shape: ticks as lines, unseen fields as they were."""
    even, offered = MultiValueDict(dict(data.lists())), data.get("offered", "").split()
    for name, field in fields.items():
        if name in further and name not in offered and name not in data:
            even[name] = initial[name]
        elif isinstance(field, ParagraphsField) and len(data.getlist(name)) > 1:
            even[name] = "\n".join(data.getlist(name))
    return even


def place(form: forms.BaseForm, placing: Placing, may_be_required: bool) -> None:
    field = form.fields[placing.name]
    if placing.name != "title":
        field.required = placing.use == Use.REQUIRED and may_be_required
    field.help_text = placing.help or field.help_text
    if placing.values:
        is_list = placing.name == "subjects" or getattr(field, "is_list", False)
        # What a record has already stays on offer.
        held = str(form.initial.get(placing.name) or "")
        allowed = list(
            dict.fromkeys(
                [*placing.values, *(held.splitlines() if is_list else filter(None, [held]))]
            )
        )
        choices = [(each, each) for each in allowed]
        field.widget = (
            TickedLines(choices=choices) if is_list else forms.Select(choices=[("", "—"), *choices])
        )
        field.validators = [*field.validators, functools.partial(_must_be_among, allowed)]
        field.help_text = placing.help


def _must_be_among(allowed: list[str], text: str) -> None:
    for each in text.splitlines() if text not in allowed else ():
        if each not in allowed:
            raise forms.ValidationError(
                _("“%s” is not one of the choices for this type of document.") % each
            )
