import datetime

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from msgspec import Struct

from apps.core.fields import StructField
from apps.metadata.record import Record
from apps.registry.actors import Actor
from apps.registry.models import Authority, User
from apps.repository.access import Access
from apps.repository.models import Document, StoredFile


class RunQuerySet(models.QuerySet["Run"]):
    def managed_by(self, actor: Actor) -> "RunQuerySet":
        if actor.is_administrator:
            return self
        own = (
            models.Q(user=actor.user_id, authority=None)
            if actor.is_librarian
            else models.Q(pk=None)
        )
        return self.filter(own | models.Q(authority__in=actor.librarian_of))


class Run(models.Model):
    """An import or a batch edit, from the admin or the command line."""

    class Kind(models.TextChoices):
        IMPORT = "import", _("Import")
        EDIT = "edit", _("Batch edit")

    class State(models.TextChoices):
        UPLOADED = "uploaded", _("Not started")
        WAITING = "waiting", _("Waiting")
        RUNNING = "running", _("Running")
        DONE = "done", _("Done")
        STOPPED = "stopped", _("Stopped")
        UNDOING = "undoing", _("Being undone")
        UNDONE = "undone", _("Undone")

    AT_WORK = (State.WAITING, State.RUNNING, State.UNDOING)
    COUNTS = ("created", "updated", "unchanged", "deleted", "failed")

    kind = models.CharField(_("kind"), max_length=10, choices=Kind, default=Kind.IMPORT)
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.UPLOADED)
    name = models.TextField(_("file"))
    file = models.ForeignKey(
        StoredFile, models.PROTECT, null=True, related_name="runs"
    )  # until done
    user = models.ForeignKey(
        User, models.SET_NULL, null=True, related_name="+", verbose_name=_("by")
    )
    undone_by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    authority = models.ForeignKey(Authority, models.SET_NULL, null=True, related_name="+")
    set = models.TextField(blank=True)
    update = models.BooleanField(default=False)
    encoding = models.CharField(max_length=40, blank=True)
    columns = models.JSONField(default=dict)  # each heading's field; empty if it is not used
    begun_at = models.DateTimeField(_("begun"), default=timezone.now)
    attempts = models.PositiveSmallIntegerField(default=0)
    progress = models.FloatField(default=0)
    created = models.PositiveIntegerField(_("added"), default=0)
    updated = models.PositiveIntegerField(_("changed"), default=0)
    unchanged = models.PositiveIntegerField(default=0)
    deleted = models.PositiveIntegerField(default=0)
    failed = models.PositiveIntegerField(_("failed"), default=0)

    objects = RunQuerySet.as_manager()

    class Meta:
        verbose_name = _("import")
        verbose_name_plural = _("imports and batch edits")

    def __str__(self) -> str:
        return self.name

    @property
    def is_at_work(self) -> bool:
        return self.state in self.AT_WORK

    @property
    def may_be_undone(self) -> bool:
        has_ended = self.state in (self.State.DONE, self.State.STOPPED)
        return has_ended and (
            self.effects.exists() or Provenance.objects.filter(run_id=self.pk).exists()
        )


class RunProblem(models.Model):
    """A `report.Problem`."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="problems")
    severity = models.CharField(max_length=10)
    file = models.TextField()
    message = models.TextField()
    position = models.PositiveIntegerField(null=True)
    line = models.PositiveIntegerField(null=True)
    source_id = models.TextField(blank=True)

    def __str__(self) -> str:
        return self.message


class Provenance(models.Model):
    """Which record of an imported file a document came from, so that it is taken only once."""

    document = models.OneToOneField(Document, models.CASCADE, primary_key=True, related_name="+")
    authority_id = models.BigIntegerField()  # the document's, copied here for the index below
    key = models.TextField(db_collation="C")  # see matching.key_of; different works may share it
    # Of the record as it was last imported; empty once that import is undone.
    fingerprint = models.CharField(max_length=32)
    terms = models.JSONField(null=True)  # as last imported: see `attaching.terms_of`
    run_id = models.BigIntegerField(null=True, db_index=True)  # the one that made the document

    class Meta:
        indexes = [models.Index(fields=["authority_id", "key"], name="provenance_by_key")]

    def __str__(self) -> str:
        return self.key


class Reversal(Struct, omit_defaults=True):
    """What was there before a run changed a document. Stored: add fields, never rename them."""

    record: Record | None = None
    new_record: str = ""  # the fingerprint of what replaced it
    sets_added: tuple[int, ...] = ()
    sets_removed: tuple[int, ...] = ()
    version_added: int | None = None
    versions_withdrawn: tuple[int, ...] = ()
    # Before and after, by the id of a view, or 0 for the record.
    accesses: dict[int, tuple[Access, Access]] = {}
    provenance: tuple[str, dict[str, str] | None] | None = None  # its fingerprint and terms


class ReversalField(StructField[Reversal, Reversal]):
    struct = Reversal


class Effect(models.Model):
    """A run's change to a document that was there before it."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="effects")
    document = models.ForeignKey(Document, models.CASCADE, related_name="+")
    reversal = ReversalField()

    def __str__(self) -> str:
        return f"{self.run_id} on {self.document_id}"


UNSTARTED_FOR = datetime.timedelta(days=7)  # after which an upload is dropped
