import copy
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from apps.core.errors import Invalid
from apps.harvest.actions import sources
from apps.harvest.addresses import base_address
from apps.harvest.models import Source
from apps.harvest.rules import read_rule
from apps.harvest.survey import Offer
from apps.registry.actors import Actor
from apps.repository.forms.lines import LineField

REPAIRS = ("ignores_dates", "shortens_dates", "id_prefix", "pause")
NOT_FOR = {
    Source.Kind.PROVIDER: ("files",),
    Source.Kind.STATIC: ("files", "sets", "other_sets", "pause"),
    Source.Kind.FOLDER: ("prefix", "other_sets", "pause", "ignores_dates"),
}


class AddressField(forms.CharField):
    def clean(self, value: Any) -> str:
        try:
            return base_address(super().clean(value))
        except Invalid as error:
            raise ValidationError(str(error)) from error


class AddressForm(forms.Form):
    address = AddressField(
        label=_("Base URL"),
        help_text=_(
            "Such as https://repository.example/oai. The address of a static repository will do "
            "too, and so will the full path of a folder of record files on this server."
        ),
        widget=forms.TextInput(attrs={"autofocus": True, "spellcheck": "false"}),
    )


class SourceForm(forms.ModelForm[Source]):
    title = LineField(label=_("Title"), max_length=200, help_text=_("Shown with its records."))
    name = forms.CharField(
        label=_("Short name"),
        max_length=60,
        help_text=_("Part of each record's permanent address, so it cannot be changed later."),
    )
    address = AddressField(label=_("Address"))
    sets = forms.MultipleChoiceField(
        label=_("Only these sets (none: all of the source)"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )
    other_sets = LineField(
        label=_("Sets that are not listed"),
        required=False,
        help_text=_("Not all could be listed. Give their specs, with spaces between them."),
    )
    field_order = ["title", "name", "address", "prefix", "files", "sets", "other_sets"]

    class Meta:
        model = Source
        fields = ["address", "prefix", "files", "rule", "hours", *REPAIRS]
        widgets = {"rule": forms.Textarea(attrs={"rows": 2})}

    def __init__(self, data: Any, actor: Actor, source: Source, offer: Offer) -> None:
        known = {"title": str(source), "sets": list(source.set_titles)} if source.pk else {}
        new = {} if source.pk else {"name": sources.name_for(source.address)}
        initial = {"title": offer.title[:200] or new.get("name"), **new, **known}
        super().__init__(data, instance=copy.copy(source), initial=initial)
        self._titles = {spec: offer.sets.get(spec, t) for spec, t in source.set_titles.items()}
        self._titles |= offer.sets
        self.fields["sets"].choices = [  # type: ignore[attr-defined]
            (spec, f"{title} ({spec})" if title not in ("", spec) else spec)
            for spec, title in self._titles.items()
        ]
        if offer.prefixes:
            prefixes = dict.fromkeys([*offer.prefixes, *([source.prefix] if source.pk else [])])
            self.fields["prefix"] = forms.ChoiceField(
                label=_("Format"),
                choices=[(each, each) for each in prefixes],
                help_text=_(
                    "A richer one, such as mods or marc21, tells more. Try it in the preview."
                ),
            )
        unused = {*NOT_FOR[offer.kind], *(["name"] if source.pk else [])}
        unused |= set() if offer.has_more_sets or offer.problems else {"other_sets"}
        unused |= set() if actor.is_administrator else sources.FOR_ADMINISTRATORS
        for name in unused:
            del self.fields[name]
        if not source.pk:
            self.fields["address"].widget = forms.HiddenInput()

    def clean_name(self) -> str:
        name: str = self.cleaned_data["name"]
        if name != sources.short_name(name):
            raise ValidationError(_("Use unaccented letters and digits, with - or . between them."))
        return name

    def clean_rule(self) -> str:
        rule: str = self.cleaned_data["rule"]
        try:
            read_rule(rule)
        except Invalid as error:
            raise ValidationError(str(error)) from error
        return rule

    def options(self) -> dict[str, Any]:
        given = self.cleaned_data
        options = {name: given[name] for name in self.Meta.fields if name in given}
        if "sets" in given:
            specs = [*given["sets"], *given.get("other_sets", "").split()]
            options["set_titles"] = {spec: self._titles.get(spec, "") for spec in specs}
        return options

    def main_fields(self) -> list[forms.BoundField]:
        return [each for each in self.visible_fields() if each.name not in REPAIRS]

    def repairs(self) -> list[forms.BoundField]:
        return [each for each in self.visible_fields() if each.name in REPAIRS]

    def has_repairs(self) -> bool:
        return any(
            each.errors or (each.value() and each.name != "pause") for each in self.repairs()
        )
