from typing import Self

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.registry.actors import Actor
from apps.registry.models import Authority, User
from apps.repository.models import Document, StoredFile
from apps.repository.models.fields import DraftField


class RequestQuerySet(models.QuerySet["Request"]):
    def waiting(self) -> Self:
        return self.filter(state=Request.State.WAITING)

    def visible_to(self, actor: Actor) -> Self:
        """A draft is for its custodians alone: its depositor and its authority's librarians."""
        if actor.is_administrator:
            return self
        own = models.Q(owner_id=actor.user_id) if actor.user_id else models.Q(pk__in=[])
        return self.filter(own | models.Q(authority_id__in=actor.librarian_of))


class Request(models.Model):
    """A request to publish. The repository knows nothing of it until it is approved."""

    class Kind(models.TextChoices):
        DOCUMENT = "document", _("New document")
        VERSION = "version", _("New version")

    class State(models.TextChoices):
        WAITING = "waiting", _("Waiting")
        APPROVED = "approved", _("Approved")
        REJECTED = "rejected", _("Rejected")

    kind = models.CharField(_("kind"), max_length=20, choices=Kind)
    state = models.CharField(_("state"), max_length=20, choices=State, default=State.WAITING)
    authority = models.ForeignKey(
        Authority, models.PROTECT, related_name="requests", verbose_name=_("authority")
    )
    # The document to add a version to or, once approved, the new document.
    document = models.ForeignKey(Document, models.PROTECT, null=True, related_name="requests")
    draft = DraftField()
    title = models.TextField(_("title"))
    files = models.ManyToManyField(StoredFile, related_name="requests")  # those in the draft
    revision = models.PositiveIntegerField(default=1)
    owner = models.ForeignKey(
        User, models.SET_NULL, null=True, related_name="requests", verbose_name=_("deposited by")
    )
    submitted_at = models.DateTimeField(_("deposited"), default=timezone.now)

    objects = RequestQuerySet.as_manager()

    class Meta:
        verbose_name = _("deposit")
        verbose_name_plural = _("incoming deposits")
        indexes = [models.Index(fields=["state", "id"], name="request_by_state")]

    def __str__(self) -> str:
        return self.title


class Step(models.Model):
    """Who did what to a request."""

    class Kind(models.TextChoices):
        SUBMITTED = "submitted", _("Deposited")
        REVISED = "revised", _("Edited")
        APPROVED = "approved", _("Approved")
        REJECTED = "rejected", _("Rejected")

    request = models.ForeignKey(Request, models.CASCADE, related_name="steps")
    kind = models.CharField(max_length=20, choices=Kind)
    user = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    note = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.request}: {self.kind}"
