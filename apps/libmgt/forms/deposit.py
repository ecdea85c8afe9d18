"""The deposit form: one page, made of several forms."""

import hashlib
import secrets
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.datastructures import MultiValueDict
from django.utils.translation import gettext_lazy as _
from msgspec import json, structs

from apps.core.errors import Conflict
from apps.libmgt.actions.drafting import terms_for_new_files
from apps.libmgt.models import Request
from apps.metadata.text import clean_line
from apps.registry.actors import Actor
from apps.registry.queries import authorities_open_to
from apps.repository.access import CLOSED
from apps.repository.drafts import Terms
from apps.repository.forms.access import AccessForm
from apps.repository.forms.description import DescriptionForm
from apps.repository.forms.lines import LineField
from apps.repository.forms.sets import SetsForm
from apps.repository.forms.terms import TermsForm

FILES = "files"
# Sent with the form, but not typed into it.
CONTROLS = ("csrfmiddlewaretoken", "action", "remove", "seen", "pasted")
CHANGED_ELSEWHERE = _(
    "This deposit was changed elsewhere after you opened this page, so nothing was saved. "
    "Open it again to see that change, or save again by the button to replace it."
)


class AuthorityForm(forms.Form):
    def __init__(self, data: Any, actor: Actor, request: Request) -> None:
        super().__init__(data, initial={"authority": request.authority_id})
        choices = authorities_open_to(actor)
        field = forms.ModelChoiceField(choices, label=_("Deposit with"), empty_label=None)
        self.fields["authority"] = field
        if len(choices) == 1:
            field.widget, self.initial["authority"] = forms.HiddenInput(), choices[0].pk


class CommentForm(forms.Form):
    comment = LineField(label=_("What is new in this version"), required=False, max_length=500)


class DepositForm:
    """Shows the draft, overlaid with what was typed last time and could not be kept in it."""

    def __init__(self, actor: Actor, request: Request, posted: QueryDict | None = None) -> None:
        self.request, draft = request, request.draft
        self.shows_errors = posted is not None
        data = posted if posted is not None else MultiValueDict(request.typed) or None
        self.data = data
        self.description = DescriptionForm(
            data, draft.record, request.based_on.record if request.based_on else None
        )
        self.authority = self.sets = self.record_access = self.comment = self.file_terms = None
        if request.kind == Request.Kind.DOCUMENT:
            self.authority = AuthorityForm(data, actor, request)
            self.sets = SetsForm(
                data, draft.set_ids, authorities_open_to(actor).prefetch_related("allowed_sets")
            )
            self.record_access = AccessForm(
                data, "record", _("Who may see the record"), draft.access, actor
            )
        if request.kind == Request.Kind.VERSION:
            self.comment = CommentForm(data, initial={"comment": draft.comment})
        # Files with terms of their own are left to the structure editor.
        if request.has_files and len({view.terms for view in draft.views}) < 2:
            own = data if data and f"{FILES}-audience" in data else None
            label = _("Who may read the files")
            self.file_terms = TermsForm(own, FILES, label, terms_for_new_files(request), actor)

    @property
    def access_forms(self) -> list[AccessForm]:
        return [form for form in (self.file_terms, self.record_access) if form]

    @property
    def parts(self) -> list[forms.Form]:
        parts = [self.description, self.authority, self.comment, self.sets, *self.access_forms]
        return [part for part in parts if part]

    @property
    def seen(self) -> str:
        """Sent with the form: what it showed, and which page it is."""
        return f"{self._fingerprint()}.{secrets.token_hex(4)}"

    def must_be_current(self) -> None:
        """Refuses a page that would undo a change which it neither showed nor made."""
        assert self.data is not None
        seen, now = self.data.get("seen", ""), self._fingerprint()
        if self.request.pk and not (
            seen.startswith(now) or self.request.last_form == f"{seen} {now}"
        ):
            raise Conflict(CHANGED_ELSEWHERE)

    def sign(self) -> None:
        """A page that saves itself can then go on, even if it never gets the reply."""
        assert self.data is not None
        self.request.last_form = f"{clean_line(self.data.get('seen', ''))} {self._fingerprint()}"

    def _fingerprint(self) -> str:
        request = self.request
        shown = (
            structs.replace(request.draft, views=()),  # a file may arrive at any time
            terms_for_new_files(request),
            request.authority_id,
            request.typed,
        )
        return hashlib.sha256(json.encode(shown, order="sorted")).hexdigest()[:32]

    def is_valid(self) -> bool:
        return all(part.is_valid() for part in self.parts if part.is_bound)

    def apply(self) -> None:
        """Put into the request all that is valid, and keep the rest as it was typed."""
        assert self.data is not None
        request, typed = self.request, dict(self.data.lists())
        if self.file_terms and self.file_terms.is_bound:
            # An unfinished choice is always some restriction, so meanwhile the files are closed.
            is_whole = self.file_terms.is_valid()
            request.file_terms = terms = self.file_terms.terms() if is_whole else Terms(CLOSED)
            self._change(views=tuple(view.under(terms) for view in request.draft.views))
            if is_whole:
                typed = {n: value for n, value in typed.items() if not n.startswith(f"{FILES}-")}
        if self.authority and self.authority.is_valid():
            request.authority = self.authority.cleaned_data["authority"]
        if self.is_valid():
            request.typed = {}
            self._change(record=self.description.record())
            if self.sets and self.record_access:
                self._change(set_ids=self.sets.set_ids(), access=self.record_access.access())
            if self.comment:
                self._change(comment=self.comment.cleaned_data["comment"])
        else:
            request.title = clean_line(self.data.get("title", ""))[:2000] or request.title
            request.typed = {
                clean_line(name): [str(value).replace("\0", "") for value in values]
                for name, values in typed.items()
                if name not in CONTROLS
            }

    def _change(self, **changes: Any) -> None:
        self.request.draft = structs.replace(self.request.draft, **changes)
