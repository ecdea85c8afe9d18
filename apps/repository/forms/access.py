from typing import Any

from django import forms
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from apps.registry.actors import Actor
from apps.registry.models import Group
from apps.repository.access import PUBLIC, SIGNED_IN, Access
from apps.repository.drafts import Terms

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


def access_in_words(access: Access) -> str:
    """For depositors and librarians: it names the groups."""
    groups = Group.objects.filter(pk__in=access.group_ids).values_list("name", flat=True)
    who = _("Members of %s") % ", ".join(groups) if groups else str(AUDIENCES[audience_of(access)])
    if not access.opens_on:
        return who
    return _("%(who)s until %(day)s") % {"who": who, "day": date_format(access.opens_on, "j F Y")}


def terms_in_words(terms: Terms) -> str:
    flags = {
        _("no download"): terms.downloading,
        _("no derived copies"): terms.transcoding,
        _("not to be passed on"): terms.delivering,
    }
    return ", ".join(
        [access_in_words(terms.access), *(str(no) for no, allowed in flags.items() if not allowed)]
    )


class AccessForm(forms.Form):
    audience = forms.ChoiceField(choices=AUDIENCES, required=False)
    groups = forms.ModelMultipleChoiceField(
        Group.objects.none(), label=_("Groups"), required=False, widget=forms.CheckboxSelectMultiple
    )
    opens_on = forms.DateField(
        label=_("Opens to everyone on"),
        required=False,
        widget=forms.DateInput(attrs={"type": "date"}, format="%Y-%m-%d"),
        input_formats=["%Y-%m-%d"],
    )

    def __init__(
        self, data: Any, prefix: str, label: str | Promise, access: Access, actor: Actor
    ) -> None:
        initial = {
            "audience": audience_of(access),
            "groups": access.group_ids,
            "opens_on": access.opens_on,
        }
        super().__init__(data, prefix=prefix, initial=initial)
        self.before = access
        known = Group.objects.visible_to(actor) | Group.objects.filter(pk__in=access.group_ids)
        self.fields["groups"].queryset = known  # type: ignore[attr-defined]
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
