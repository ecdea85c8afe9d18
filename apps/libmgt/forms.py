"""The deposit form: one page, made of several forms."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _
from msgspec import Struct, structs

from apps.core.errors import Refusal
from apps.core.tokens import seal, unseal
from apps.registry.actions import DEFAULT_AUTHORITY
from apps.registry.actors import Actor
from apps.registry.queries import authorities_open_to, find_authority
from apps.repository.access import CLOSED, OPEN, Access
from apps.repository.actions import store_file
from apps.repository.drafts import Draft, Upload, view_of_file
from apps.repository.forms.access import AccessForm
from apps.repository.forms.description import DescriptionForm, LineField
from apps.repository.forms.sets import SetsForm


class Receipt(Struct, frozen=True):
    """Proof that this user may use a stored file. Knowing a digest is no such proof."""

    user_id: int | None
    upload: Upload


class Attachments:
    """Files are stored as they arrive and then carried as receipts, so no error loses one."""

    def __init__(self, actor: Actor, request: HttpRequest, initial: Sequence[Upload]) -> None:
        self.actor, self.uploads = actor, list(initial)
        self.errors: list[str] = []
        if request.method == "POST":
            receipts = (unseal(token, Receipt) for token in request.POST.getlist("kept"))
            self.uploads = [r.upload for r in receipts if r and r.user_id == actor.user_id]
            for file in request.FILES.getlist("files"):
                self._store(file)

    def _store(self, file: "UploadedFile[bytes]") -> None:
        try:
            upload = store_file(self.actor, file, file.name or "")
        except Refusal as refusal:
            self.errors.append(str(refusal))
        else:
            self.uploads += [] if upload in self.uploads else [upload]

    def receipts(self) -> list[tuple[Upload, str]]:
        return [(upload, seal(Receipt(self.actor.user_id, upload))) for upload in self.uploads]


class AuthorityForm(forms.Form):
    def __init__(self, data: Any, actor: Actor) -> None:
        super().__init__(data)
        self.fields["authority"] = forms.ModelChoiceField(
            authorities_open_to(actor),
            label=_("Authority"),
            empty_label=None,
            initial=find_authority(DEFAULT_AUTHORITY),
        )


class CommentForm(forms.Form):
    comment = LineField(label=_("What is new in this version"), required=False, max_length=500)


class DepositForm:
    """For a new document or a new version. A version has no sets or readers of its own."""

    def __init__(
        self,
        actor: Actor,
        request: HttpRequest,
        before: Draft | None = None,
        *,
        is_version: bool = False,
        file_access: Access = OPEN,
    ) -> None:
        data = request.POST if request.method == "POST" else None
        self.before = before
        self.attachments = Attachments(actor, request, before.uploads if before else ())
        self.description = DescriptionForm(data, before.record if before else None)
        self.authority = None if before else AuthorityForm(data, actor)
        self.file_access = AccessForm(data, "files", _("Who may read the files"), file_access)
        self.comment = self.sets = self.record_access = None
        if is_version:
            self.comment = CommentForm(data, initial={"comment": before and before.comment})
        else:
            self.sets = SetsForm(data, before.set_ids if before else ())
            access = before.access if before else OPEN
            self.record_access = AccessForm(data, "record", _("Who may see the record"), access)

    @property
    def access_forms(self) -> list[AccessForm]:
        return [form for form in (self.file_access, self.record_access) if form]

    def is_valid(self) -> bool:
        parts = [self.description, self.authority, self.comment, self.sets, *self.access_forms]
        return all(part.is_valid() for part in parts if part) and not self.attachments.errors

    def draft(self) -> Draft:
        access = self.file_access.access()
        files = enumerate(self.attachments.uploads, start=1)
        return structs.replace(
            self.before or Draft(self.description.record()),
            record=self.description.record(),
            views=tuple(view_of_file(number, upload, access) for number, upload in files),
            access=self.record_access.access() if self.record_access else CLOSED,
            set_ids=self.sets.set_ids() if self.sets else (),
            comment=self.comment.cleaned_data["comment"] if self.comment else "",
        )
