from collections.abc import Iterable
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.registry.models import Authority
from apps.repository.models import Set
from apps.repository.models.sets import SEPARATOR


class SetsField(forms.ModelMultipleChoiceField[Set]):
    def label_from_instance(self, obj: Set) -> str:
        return "— " * obj.spec.count(SEPARATOR) + obj.title


class SetsForm(forms.Form):
    sets = SetsField(
        Set.objects.all(), label=_("Sets"), required=False, widget=forms.CheckboxSelectMultiple
    )

    def __init__(self, data: Any, set_ids: Iterable[int], authorities: Iterable[Authority]) -> None:
        """Offers the sets that it is in, and those that one of the authorities allows."""
        chosen = list(set_ids)
        super().__init__(data, initial={"sets": chosen})
        offered = Set.objects.filter(pk__in=chosen)
        for authority in authorities:
            offered |= Set.objects.open_to(authority)
        self.fields["sets"].queryset = offered  # type: ignore[attr-defined]

    def set_ids(self) -> tuple[int, ...]:
        return tuple(each.pk for each in self.cleaned_data["sets"])
