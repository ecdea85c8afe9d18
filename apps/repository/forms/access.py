import datetime
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from apps.registry.models import Group
from apps.repository.access import OPEN, PUBLIC, SIGNED_IN, Access

GROUPS, LIBRARIANS = "groups", "librarians"
AUDIENCES = {
    PUBLIC: _("Everyone"),
    SIGNED_IN: _("Anyone who is signed in"),
    GROUPS: _("Members of certain groups"),
    LIBRARIANS: _("Only librarians and the depositor"),
}


def audience_of(access: Access) -> str:
    if access.group_ids:
        return GROUPS
    return next((key for key in (PUBLIC, SIGNED_IN) if key in access.readers), LIBRARIANS)


class AccessForm(forms.Form):
    audience = forms.ChoiceField(choices=AUDIENCES, required=False)
    groups = forms.ModelMultipleChoiceField(
        Group.objects.all(), label=_("Groups"), required=False, widget=forms.CheckboxSelectMultiple
    )
    opens_on = forms.DateField(
        label=_("Embargo ends on"),
        help_text=_("From this day it is open to everyone."),
        required=False,
        widget=forms.DateInput(attrs={"type": "date"}, format="%Y-%m-%d"),
        input_formats=["%Y-%m-%d"],
    )

    def __init__(self, data: Any, prefix: str, label: str | Promise, access: Access = OPEN) -> None:
        initial = {
            "audience": audience_of(access),
            "groups": access.group_ids,
            "opens_on": access.opens_on,
        }
        super().__init__(data, prefix=prefix, initial=initial)
        self.before = access
        self.fields["audience"].label = str(label)

    def clean_opens_on(self) -> datetime.date | None:
        day: datetime.date | None = self.cleaned_data["opens_on"]
        if day and day <= timezone.localdate() and "opens_on" in self.changed_data:
            raise forms.ValidationError(_("An embargo must end after today."))
        return day

    def clean(self) -> None:
        if self.cleaned_data.get("audience") == GROUPS and not self.cleaned_data.get("groups"):
            self.add_error("groups", _("Choose at least one group."))
        if self.cleaned_data.get("audience") == PUBLIC and self.cleaned_data.get("opens_on"):
            self.add_error(
                "audience", _("Choose who may read it during the embargo, or clear the date.")
            )

    def access(self) -> Access:
        audience, opens_on = self.cleaned_data["audience"], self.cleaned_data["opens_on"]
        if not audience:
            return self.before
        if audience == GROUPS:
            return Access.for_groups((group.pk for group in self.cleaned_data["groups"]), opens_on)
        return Access(() if audience == LIBRARIANS else (audience,), opens_on)
