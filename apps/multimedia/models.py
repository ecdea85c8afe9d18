from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.core.fields import StructField
from apps.libmgt.models import Request
from apps.multimedia.facts import Facts
from apps.registry.sessions import ServiceSession
from apps.repository.models import StoredFile


class FactsField(StructField[Facts, Facts]):
    struct = Facts


class Recording(models.Model):
    """The work on one file, shared by all that have it. Its copies are `Conversion`s."""

    class State(models.TextChoices):
        WAITING = "waiting", _("Waiting")
        WORKING = "working", _("Being processed")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")

    file = models.OneToOneField(StoredFile, models.CASCADE, related_name="recording")
    may_be_copied = models.BooleanField()  # or it is only probed
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.WAITING)
    progress = models.FloatField(default=0)
    attempts = models.PositiveIntegerField(default=0)
    due_at = models.DateTimeField(default=timezone.now)
    problem = models.TextField(blank=True)
    facts = FactsField(default=Facts)

    class Meta:
        verbose_name = _("recording")
        verbose_name_plural = _("recordings")
        indexes = [
            models.Index(fields=["due_at"], condition=~models.Q(state="done"), name="to_process")
        ]

    def __str__(self) -> str:
        return self.file_id

    @property
    def is_unfinished(self) -> bool:
        return self.state in (self.State.WAITING, self.State.WORKING)


class Shipment(models.Model):
    """A deposit that was begun by RequestUpload."""

    request = models.OneToOneField(Request, models.CASCADE, related_name="shipment")
    digest = models.CharField(max_length=64, blank=True, db_index=True)  # of its live userid
    pathname = models.TextField()  # of its header file
    paths = models.JSONField(default=dict)  # by file name, since a deposit has no folders
    used_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.pathname


class Session(ServiceSession):
    PREFIX = "MDS"

    class Role(models.TextChoices):
        USER = "user"
        APPROVER = "approver"
        ADMINISTRATOR = "administrator"

    role = models.CharField(max_length=20, choices=Role)
