"""The whole set-up as one form, since one instance alone can seldom be changed consistently."""

import re
from collections.abc import Iterator
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.core.errors import Invalid
from apps.meta.checking import MOST_INSTANCES
from apps.meta.services import CENTRAL, Kind
from apps.meta.setups import Declaration, Region, Setup
from apps.metadata.text import clean_line

SPARE_INSTANCES, SPARE_REGIONS = 3, 1
_EXCEPTION = re.compile(r"([^\s=]+/[^\s=]+)\s*=\s*([0-9]{1,4})")


class LimitsForm(forms.Form):
    revision = forms.IntegerField(widget=forms.HiddenInput)
    time_limit = forms.FloatField(label=_("Seconds to wait for an instance"))
    rest = forms.FloatField(label=_("Seconds for which an unreliable one is passed over"))


class RegionForm(forms.Form):
    name = forms.CharField(label=_("Name"), required=False)
    title = forms.CharField(label=_("Title"), required=False)
    exceptions = forms.CharField(label=_("Priorities for single authorities"), required=False)

    def clean_exceptions(self) -> dict[str, int]:
        text = self.cleaned_data["exceptions"]
        if _EXCEPTION.sub("", text).strip(" ,"):
            raise forms.ValidationError(_("Write each as instance/authority=2."))
        return {key.lstrip(","): int(number) for key, number in _EXCEPTION.findall(text)}


class InstanceForm(forms.Form):
    name = forms.CharField(label=_("Name"), required=False)
    service = forms.ChoiceField(
        label=_("Service"), choices=[(k.value, k.value) for k in Kind if k not in CENTRAL]
    )
    authorities = forms.CharField(label=_("Authorities"), required=False)
    languages = forms.CharField(label=_("Languages"), required=False)
    master = forms.BooleanField(label=_("Master"), required=False)

    def __init__(self, *args: Any, regions: int, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for place in range(regions):
            label = _("Priority in region %d") % (place + 1)
            self.fields[f"priority{place}"] = forms.IntegerField(label=label, required=False)
        for field in self.fields.values():
            field.widget.attrs["aria-label"] = field.label


class SetupForms:
    def __init__(self, data: Any, setup: Setup, revision: int) -> None:
        limits = {"revision": revision, "time_limit": setup.time_limit, "rest": setup.rest}
        self.limits = LimitsForm(data, initial=limits)
        self.regions = _formset(RegionForm, SPARE_REGIONS)(
            data, prefix="regions", initial=list(_regions(setup))
        )
        self.instances = _formset(InstanceForm, SPARE_INSTANCES)(
            data,
            prefix="instances",
            initial=list(_instances(setup)),
            form_kwargs={"regions": self.regions.total_form_count()},
        )
        for form in self.instances.extra_forms:
            form.initial["service"] = Kind.INDEX.value

    def is_valid(self) -> bool:
        return all([self.limits.is_valid(), self.regions.is_valid(), self.instances.is_valid()])

    def setup(self) -> Setup:
        """A row whose name was emptied is left out."""
        for each in (*self.instances.extra_forms, *self.regions.extra_forms):
            if set(each.changed_data) - {"service"} and not each.cleaned_data.get("name"):
                raise Invalid(_("A new row has no name."))
        rows = [each.cleaned_data for each in self.instances if each.cleaned_data.get("name")]
        columns = [
            (n, each.cleaned_data)
            for n, each in enumerate(self.regions)
            if each.cleaned_data.get("name")
        ]
        for names in ([each["name"] for each in rows], [each["name"] for _place, each in columns]):
            if twice := next((name for name in names if names.count(name) > 1), None):
                raise Invalid(_("The name '%s' is used twice.") % twice)
        instances = {
            row["name"]: Declaration(
                Kind(row["service"]),
                _listed(row["authorities"]),
                _listed(row["languages"]),
                row["master"],
            )
            for row in rows
        }
        regions = {
            region["name"]: Region(
                clean_line(region["title"]),
                {row["name"]: rank for row in rows if (rank := row[f"priority{place}"]) is not None}
                | region["exceptions"],
            )
            for place, region in columns
        }
        limits = self.limits.cleaned_data
        return Setup(limits["time_limit"], limits["rest"], instances, regions)


def _formset(form: type[forms.Form], spare: int) -> Any:
    return forms.formset_factory(
        form, extra=spare, max_num=MOST_INSTANCES, absolute_max=2 * MOST_INSTANCES
    )


def _listed(text: str) -> tuple[str, ...]:
    return tuple(text.replace(",", " ").split())


def _regions(setup: Setup) -> Iterator[dict[str, str]]:
    for name, region in setup.regions.items():
        exceptions = (f"{key}={rank}" for key, rank in region.priorities.items() if "/" in key)
        yield {"name": name, "title": region.title, "exceptions": " ".join(exceptions)}


def _instances(setup: Setup) -> Iterator[dict[str, Any]]:
    ranked = {name for region in setup.regions.values() for name in region.priorities}
    implicit = {
        n: Declaration(e.service) for n, e in setup.by_name.items() if e.is_implicit and n in ranked
    }
    for name, each in (setup.instances | implicit).items():
        ranks = (region.priorities.get(name) for region in setup.regions.values())
        yield {
            "name": name,
            "service": each.service.value,
            "authorities": " ".join(each.authorities),
            "languages": " ".join(each.languages),
            "master": each.master,
            **{f"priority{place}": rank for place, rank in enumerate(ranks)},
        }
