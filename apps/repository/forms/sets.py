from collections.abc import Iterable
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.repository.models import Set
from apps.repository.models.sets import SEPARATOR


class SetsField(forms.ModelMultipleChoiceField[Set]):
    def label_from_instance(self, obj: Set) -> str:
        return "— " * obj.spec.count(SEPARATOR) + obj.title


class SetsForm(forms.Form):
    sets = SetsField(
        Set.objects.all(), label=_("Sets"), required=False, widget=forms.CheckboxSelectMultiple
    )

    def __init__(self, data: Any, set_ids: Iterable[int] = ()) -> None:
        super().__init__(data, initial={"sets": list(set_ids)})

    def set_ids(self) -> tuple[int, ...]:
        return tuple(each.pk for each in self.cleaned_data["sets"])
