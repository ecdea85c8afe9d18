"""The page on which the deposit form is shaped for a type of document."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern, path
from django.utils.translation import gettext_lazy as _

from apps.core.errors import Refusal
from apps.metadata.record import Record
from apps.metadata.types import TYPES
from apps.registry.actors import Actor, actor_for
from apps.repository.actions import shapes as actions
from apps.repository.admin.base import LibrarianAdmin
from apps.repository.forms.description import DescriptionForm, type_choices
from apps.repository.forms.lines import LineField, ParagraphsField
from apps.repository.forms.shaping import NEVER_HIDDEN, WITHOUT_LIST, Shapes
from apps.repository.models.shapes import AddedField, Placing, Shape, Use

USES = {Use.REQUIRED: _("Required"), Use.OPTIONAL: _("Optional"), Use.HIDDEN: _("Hidden")}


class PlacingForm(forms.Form):
    place = forms.FloatField(label=_("Order"), widget=forms.NumberInput({"step": "any"}))
    use = forms.ChoiceField(label=_("Use"))
    label = LineField(label=_("Name"), max_length=100)
    help = LineField(label=_("Help"), required=False, max_length=500)
    values = ParagraphsField(
        label=_("Values to choose from"), required=False, help_text=_("One on each line.")
    )

    def __init__(
        self, data: Any, number: int, placing: Placing, title: Any, added: AddedField | None
    ) -> None:
        initial = {"place": number, "use": placing.use, "help": placing.help, "label": title}
        super().__init__(
            data, prefix=placing.name, initial=initial | {"values": "\n".join(placing.values)}
        )
        self.name, self.title, self.added = placing.name, title, added
        uses = list(USES.items())[
            : 1 if self.name == "title" else 2 if self.name in NEVER_HIDDEN else 3
        ]
        self.fields["use"].choices = uses  # type: ignore[attr-defined]
        if self.name in WITHOUT_LIST:
            del self.fields["values"]
        if added is None:
            del self.fields["label"]

    def placing(self) -> Placing:
        given = self.cleaned_data
        return Placing(
            self.name,
            Use(given["use"]),
            tuple(dict.fromkeys(given.get("values", "").splitlines())),
            given["help"],
        )


class NewFieldForm(forms.Form):
    prefix = "new"
    label = LineField(label=_("Name"), max_length=100, required=False)
    kind = forms.ChoiceField(label=_("Kind"), choices=AddedField.Kind)


def _rows(data: Any, kind: str) -> list[PlacingForm]:
    """Every field: those of the form as it is now, and then the rest."""
    shapes, form = Shapes(), DescriptionForm(None, Record(type=kind))
    shapes.added = list(AddedField.objects.all())
    fields = {
        n: f
        for n, f in (form.fields | shapes.further_fields() | form.fields).items()
        if n != "offered"
    }
    stated, added = (
        {each.name: each for each in shapes.of(kind)},
        {each.name: each for each in shapes.added},
    )

    def placing(name: str) -> Placing:
        is_shown = name in form.fields and not form[name].is_hidden
        use = (
            Use.HIDDEN if not is_shown else Use.REQUIRED if fields[name].required else Use.OPTIONAL
        )
        return stated.get(name, Placing(name, use))

    return [
        PlacingForm(data, n, placing(name), field.label, added.get(name))
        for n, (name, field) in enumerate(fields.items(), 1)
    ]


@transaction.atomic
def _save(actor: Actor, kind: str, rows: list[PlacingForm], new: dict[str, str]) -> None:
    rows = sorted(rows, key=lambda each: each.cleaned_data["place"])
    placings = [each.placing() for each in rows]
    for each in rows:
        if each.added:
            each.added.label = each.cleaned_data["label"]
            actions.save_field(actor, each.added)
    if new["label"]:
        actions.save_field(actor, field := AddedField(**new))
        after = max(n for n, each in enumerate(placings) if each.use != Use.HIDDEN)
        placings.insert(after + 1, Placing(field.name, Use.OPTIONAL))
    actions.save_shape(actor, kind, placings)


@admin.register(Shape)
class ShapeAdmin(LibrarianAdmin[Shape]):
    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def get_urls(self) -> list[URLPattern]:
        return [
            path("", self.admin_site.admin_view(self.shape), name="repository_shape_changelist")
        ]

    def shape(self, request: HttpRequest) -> HttpResponse:
        actor, problems = actor_for(request.user), []
        if not actor.is_librarian:
            actor.must_administer()
        kind = given if (given := request.GET.get("type", "")) in TYPES else ""
        rows, new = _rows(request.POST or None, kind), NewFieldForm(request.POST or None)
        try:
            if "drop" in request.POST:
                actions.drop_shape(actor, kind)
                return redirect(request.get_full_path())
            if all(each.is_valid() for each in (*rows, new)):
                _save(actor, kind, rows, new.cleaned_data)
                messages.success(request, _("Saved."))
                return redirect(request.get_full_path())
        except Refusal as refusal:
            problems.append(str(refusal))
        shaped = list(Shape.objects.order_by("type"))
        chooser = forms.Select(
            {"aria-label": _("Type")}, [("", _("All other types")), *type_choices()[1:]]
        )
        context = {
            "title": _("Deposit form: %s") % Shape(type=kind),
            "chooser": chooser.render("type", kind),
            "shaped": shaped,
            "is_shaped": any(each.type == kind for each in shaped),
            "rows": rows,
            "new": new,
            "problems": problems,
            "has_errors": bool(request.POST) and not problems,
        }
        return self.page(request, "admin/repository/shape.html", context)
