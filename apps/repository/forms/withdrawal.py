from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from msgspec import structs

from apps.repository.drafts import Withdrawal
from apps.repository.forms.lines import ParagraphsField
from apps.repository.models import Document

ALL = "all"


class WithdrawalForm(forms.Form):
    version = forms.ChoiceField(label=_("What to withdraw"))
    reason = ParagraphsField(label=_("Reason"), help_text=_("Readers see this in its place."))
    new_address = forms.URLField(
        label=_("New address"),
        required=False,
        assume_scheme="https",
        help_text=_("If it can now be found elsewhere."),
    )
    delete = forms.BooleanField(
        label=_("Also erase its title, authors and the rest of its record"), required=False
    )
    nosave = forms.BooleanField(
        label=_("Erase its files for good, instead of keeping them out of sight"), required=False
    )

    def __init__(self, data: Any, document: Document, shown: Withdrawal) -> None:
        super().__init__(data, initial=structs.asdict(shown) | {"version": shown.number or ALL})
        choices = [(ALL, str(_("The whole document")))]
        for version in document.versions.defer("record").order_by("-number"):
            label = _("Version %d (already withdrawn)") if version.withdrawn_at else _("Version %d")
            choices.append((str(version.number), label % version.number))
        self.fields["version"].choices = choices  # type: ignore[attr-defined]

    def withdrawal(self) -> Withdrawal:
        given = self.cleaned_data
        number = None if given["version"] == ALL else int(given["version"])
        return Withdrawal(
            given["reason"], number, given["new_address"], given["delete"], given["nosave"]
        )
