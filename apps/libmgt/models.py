import re
import uuid
from typing import Self

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.core.fields import Given, Held, StructField
from apps.registry.actors import Actor
from apps.registry.models import Authority, User
from apps.repository.drafts import Draft, Terms, Withdrawal
from apps.repository.models import Document, StoredFile
from apps.repository.models.fields import DraftField


class TermsField(StructField[Terms, Terms]):
    struct = Terms


class WithdrawalField(StructField[Given, Held]):
    struct = Withdrawal
    _pyi_private_set_type: Withdrawal
    _pyi_private_get_type: Withdrawal


class RequestQuerySet(models.QuerySet["Request"]):
    def waiting(self) -> Self:
        return self.filter(state=Request.State.WAITING)

    def named(self, doc_id: str) -> Self:
        """By `Request.doc_id`, or by the second half of its document's handle."""
        wanted = models.Q(document__key__endswith=f"/{doc_id.lower()}")
        if match := re.fullmatch(r"\d{4}-(\d{4,15})", doc_id, re.ASCII):
            wanted |= models.Q(pk=int(match[1]))
        return self.filter(wanted)

    def sent_to(self, actor: Actor) -> Self:
        """A librarian's inbox. A draft is its author's alone until it is sent."""
        sent = self.exclude(state=Request.State.DRAFT)
        return sent if actor.is_administrator else sent.filter(authority_id__in=actor.librarian_of)

    def visible_to(self, actor: Actor) -> Self:
        own = self.filter(owner_id=actor.user_id) if actor.user_id else self.none()
        return own | self.sent_to(actor)


class Request(models.Model):
    """A request to change the repository, which knows nothing of it until it is approved."""

    class Kind(models.TextChoices):
        DOCUMENT = "document", _("New document")
        VERSION = "version", _("New version")
        CORRECTION = "correction", _("Correction")
        WITHDRAWAL = "withdrawal", _("Withdrawal")

    class State(models.TextChoices):
        DRAFT = "draft", _("Draft")
        WAITING = "waiting", _("Waiting")
        RETURNED = "returned", _("Returned for changes")
        APPROVED = "approved", _("Approved")
        REJECTED = "rejected", _("Rejected")
        DELETED = "deleted", _("Rejected and deleted")

    WITH_AUTHOR = (State.DRAFT, State.RETURNED, State.REJECTED)

    kind = models.CharField(_("kind"), max_length=20, choices=Kind)
    state = models.CharField(_("state"), max_length=20, choices=State, default=State.DRAFT)
    authority = models.ForeignKey(
        Authority, models.PROTECT, related_name="requests", verbose_name=_("authority")
    )
    # The document that it concerns or, once it is approved, the new one.
    document = models.ForeignKey(Document, models.PROTECT, null=True, related_name="requests")
    title = models.TextField(_("title"))
    draft = DraftField[Draft, Draft]()
    file_terms = TermsField()  # for files that have yet to be added
    typed = models.JSONField(default=dict)  # the form's values, while they are not valid
    last_form = models.TextField(blank=True)  # which page saved it last: see `forms/deposit.py`
    based_on = DraftField(null=True)  # the document as it was when the draft was begun
    withdrawal = WithdrawalField(null=True)
    source = models.BinaryField(default=b"")  # the record's bytes, if it was sent as a file
    source_type = models.TextField(blank=True)
    revision = models.PositiveIntegerField(default=1)
    owner = models.ForeignKey(
        User, models.SET_NULL, null=True, related_name="requests", verbose_name=_("from")
    )
    created_at = models.DateTimeField(default=timezone.now)
    submitted_at = models.DateTimeField(_("sent"), null=True)

    objects = RequestQuerySet.as_manager()

    class Meta:
        verbose_name = _("deposit")
        verbose_name_plural = _("incoming deposits")
        indexes = [models.Index(fields=["state", "id"], name="request_by_state")]

    def __str__(self) -> str:
        return self.title or str(_("Untitled"))

    @property
    def doc_id(self) -> str:
        """Its name in OLP and, for a new document, the second half of the handle to be."""
        return f"{self.created_at.year}-{self.pk:04}"

    @property
    def is_with_author(self) -> bool:
        return self.state in self.WITH_AUTHOR

    @property
    def has_files(self) -> bool:
        return self.kind in (self.Kind.DOCUMENT, self.Kind.VERSION)

    def is_editable_by(self, actor: Actor) -> bool:
        if self.state in (self.State.APPROVED, self.State.DELETED):
            return False
        is_own = actor.user_id == self.owner_id and (bool(actor.user_id) or actor.is_administrator)
        if self.state == self.State.DRAFT or self.withdrawal:
            return is_own and self.is_with_author
        return actor.manages(self.authority_id) or (is_own and self.is_with_author)


class Attachment(models.Model):
    """Keeps a file that a request's draft names from being erased."""

    request = models.ForeignKey(Request, models.CASCADE, related_name="attachments")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="attachments")

    def __str__(self) -> str:
        return self.file_id


class Transfer(models.Model):
    """A file on its way in. What has arrived lies in the scratch folder, under this id."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    request = models.ForeignKey(Request, models.CASCADE, related_name="transfers")
    filename = models.TextField()
    size = models.PositiveBigIntegerField()
    mark = models.TextField()  # tells the file from another of its name and size
    sha256 = models.CharField(max_length=64, blank=True)  # once it is whole and stored
    started_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.filename


class Step(models.Model):
    """Who did what to a request."""

    class Kind(models.TextChoices):
        SUBMITTED = "submitted", _("Sent for approval")
        TAKEN_BACK = "taken-back", _("Taken back")
        REVISED = "revised", _("Edited")
        RETURNED = "returned", _("Returned for changes")
        APPROVED = "approved", _("Approved")
        REJECTED = "rejected", _("Rejected")
        DELETED = "deleted", _("Rejected and deleted")

    request = models.ForeignKey(Request, models.CASCADE, related_name="steps")
    kind = models.CharField(max_length=20, choices=Kind)
    user = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    note = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.request}: {self.kind}"
