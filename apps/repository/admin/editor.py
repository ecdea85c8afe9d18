"""The page on which a published document is corrected, as one form made of several."""

from typing import Any

from django import forms
from django.utils.translation import gettext as _

from apps.core.errors import Conflict
from apps.registry.actors import Actor
from apps.repository import actions, changelog
from apps.repository.forms.access import AccessForm
from apps.repository.forms.description import DescriptionForm
from apps.repository.forms.sets import SetsForm
from apps.repository.forms.terms import TermsForm
from apps.repository.models import Document, Version, View


class RevisionForm(forms.Form):
    revision = forms.IntegerField(widget=forms.HiddenInput)


class DocumentEditor:
    def __init__(self, data: Any, actor: Actor, document: Document, version: Version) -> None:
        self.document = document
        self.revision = RevisionForm(data, initial={"revision": document.revision})
        self.description = DescriptionForm(data, version.record, published=version.record)
        self.sets = SetsForm(
            data, document.memberships.values_list("set_id", flat=True), [document.authority]
        )
        self.record_access = AccessForm(
            data, "record", _("Who may see the record"), document.access, actor
        )
        views = View.objects.filter(
            version__document=document, version__withdrawn_at=None, record=None
        )
        self.view_access = {}
        for view in views.select_related("version").order_by("-version__number", "pk"):
            label = _("Who may read “%(view)s” in version %(number)d") % {
                "view": view,
                "number": view.version.number,
            }
            self.view_access[view] = TermsForm(data, f"view-{view.pk}", label, view.terms, actor)

    @property
    def access_forms(self) -> list[AccessForm]:
        return [self.record_access, *self.view_access.values()]

    def is_valid(self) -> bool:
        parts = [self.revision, self.description, self.sets, *self.access_forms]
        return all(part.is_valid() for part in parts)

    def save(self, actor: Actor) -> None:
        document, seen = self.document, self.revision.cleaned_data["revision"]
        with changelog.writing(actor):
            try:
                actions.correct(actor, document, self.description.record(), revision=seen)
            except Conflict:
                # The librarian is told, and a second Save is then a deliberate one.
                self.revision = RevisionForm({"revision": document.revision})
                raise
            actions.change_sets(actor, document, self.sets.set_ids())
            actions.change_access(actor, document, self.record_access.access())
            for view, form in self.view_access.items():
                actions.change_terms(actor, document, view, form.terms())
