from typing import Any

from django import forms
from django.utils import timezone
from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from apps.registry.models import Group
from apps.repository.access import OPEN, PUBLIC, SIGNED_IN, Access

GROUPS, EMBARGO, LIBRARIANS = "groups", "embargo", "librarians"
AUDIENCES = {
    PUBLIC: _("Everyone"),
    SIGNED_IN: _("Anyone who is signed in"),
    GROUPS: _("Members of certain groups"),
    EMBARGO: _("Under embargo"),
    LIBRARIANS: _("Only librarians and the depositor"),
}


def audience_of(access: Access) -> str:
    if access.group_ids:
        return GROUPS
    closed = EMBARGO if access.opens_on else LIBRARIANS
    return next((key for key in (PUBLIC, SIGNED_IN) if key in access.readers), closed)


class AccessForm(forms.Form):
    audience = forms.ChoiceField(choices=AUDIENCES, required=False)
    groups = forms.ModelMultipleChoiceField(
        Group.objects.all(), label=_("Groups"), required=False, widget=forms.CheckboxSelectMultiple
    )
    opens_on = forms.DateField(
        label=_("Opens to everyone on"),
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

    def clean(self) -> None:
        audience, day = self.cleaned_data.get("audience"), self.cleaned_data.get("opens_on")
        if audience == GROUPS and not self.cleaned_data.get("groups"):
            self.add_error("groups", _("Choose at least one group."))
        if audience in (PUBLIC, LIBRARIANS):  # the page hides the date for these
            self.cleaned_data["opens_on"] = None
        elif day and day <= timezone.localdate() and "opens_on" in self.changed_data:
            self.add_error("opens_on", _("An embargo must end after today."))
        elif audience == EMBARGO and not day and "opens_on" not in self.errors:
            self.add_error("opens_on", _("Say when the embargo ends."))

    def access(self) -> Access:
        audience, opens_on = self.cleaned_data["audience"], self.cleaned_data["opens_on"]
        if not audience:
            return self.before
        if audience == GROUPS:
            return Access.for_groups((group.pk for group in self.cleaned_data["groups"]), opens_on)
        return Access(() if audience in (EMBARGO, LIBRARIANS) else (audience,), opens_on)
