"""Who may read a file or a part, and what they may do with it."""

from typing import Any

from django import forms
from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from apps.registry.actors import Actor
from apps.repository.drafts import Terms
from apps.repository.forms.access import AccessForm


class TermsForm(AccessForm):
    # Each box says "no", so that a form which lacks them forbids nothing.
    no_downloading = forms.BooleanField(
        label=_("Searchable, but not to be downloaded"), required=False
    )
    no_transcoding = forms.BooleanField(
        label=_("Make no copies in other formats, and no thumbnails"), required=False
    )
    no_delivering = forms.BooleanField(label=_("Ask readers not to pass it on"), required=False)

    def __init__(
        self, data: Any, prefix: str, label: str | Promise, terms: Terms, actor: Actor
    ) -> None:
        super().__init__(data, prefix, label, terms.access, actor)
        self.terms_before = terms
        self.initial["no_downloading"] = not terms.downloading
        self.initial["no_transcoding"] = not terms.transcoding
        self.initial["no_delivering"] = not terms.delivering

    def terms(self) -> Terms:
        given = self.cleaned_data
        if not given["audience"]:  # the form was not on the page
            return self.terms_before
        flags = (given["no_downloading"], given["no_transcoding"], given["no_delivering"])
        return Terms(self.access(), *(not flag for flag in flags))
