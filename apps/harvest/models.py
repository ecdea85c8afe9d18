import datetime

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from msgspec import Struct

from apps.core.fields import StructField
from apps.metadata.formats.envelopes import Hop
from apps.registry.actors import Actor
from apps.registry.models import Authority
from apps.repository.models import Document, Set

USUAL_FILES = r"\.(xml|mrc|marc|bib|ris|json|jsonl|csv|tsv|xlsx)(\.gz)?$"


class Place(Struct, frozen=True, omit_defaults=True):
    """How far the reading of a provider's lists has come. Stored: never rename its fields."""

    first_run: int
    since: datetime.datetime | None  # None when the whole source is read
    began: datetime.datetime | None = None  # the first responseDate
    list_number: int = 0  # there is a list for each set
    token: str = ""
    is_second_reading: bool = False
    sent: int = 0  # records of the present list
    announced: int = 0
    # What any list of this reading has shown.
    is_short: bool = False
    is_cut: bool = False
    has_shifted: bool = False


class PlaceField(StructField[Place | None, Place | None]):
    struct = Place


class HopsField(StructField[tuple[Hop, ...] | None, tuple[Hop, ...] | None]):
    struct = tuple[Hop, ...]


class SourceQuerySet(models.QuerySet["Source"]):
    def present(self) -> "SourceQuerySet":
        return self.exclude(state=Source.State.REMOVED).select_related("authority")

    def managed_by(self, actor: Actor) -> "SourceQuerySet":
        return self if actor.is_administrator else self.filter(authority__in=actor.librarian_of)


class Source(models.Model):
    """An archive that is harvested. Its row outlasts its removal, so its handles can return."""

    class Kind(models.TextChoices):
        PROVIDER = "provider", _("OAI-PMH provider")
        STATIC = "static", _("Static repository")
        FOLDER = "folder", _("Folder of files")

    class State(models.TextChoices):
        ACTIVE = "active", _("Active")
        PAUSED = "paused", _("Paused")
        REMOVING = "removing", _("Being removed")
        REMOVED = "removed", _("Removed")

    class Every(models.IntegerChoices):
        HOUR = 1, _("Every hour")
        SIX_HOURS = 6, _("Every six hours")
        DAY = 24, _("Every day")
        WEEK = 168, _("Every week")
        MONTH = 720, _("Every 30 days")
        NEVER = 0, _("Only when asked")

    # It gives the source its name and title, its records their handles, and its librarians.
    authority = models.OneToOneField(Authority, models.PROTECT, related_name="source")
    set = models.OneToOneField(Set, models.PROTECT, related_name="source")
    address = models.TextField(_("address"))
    kind = models.CharField(max_length=10, choices=Kind, blank=True)  # empty until it has answered
    prefix = models.CharField(_("format"), max_length=200, default="oai_dc")
    set_titles = models.JSONField(default=dict, blank=True)  # of the sets to take, by their specs
    files = models.CharField(
        _("files"),
        max_length=500,
        default=USUAL_FILES,
        help_text=_("A regular expression, sought in each file's path within the folder."),
    )
    rule = models.TextField(
        _("leave out"),
        blank=True,
        help_text=_(
            "Records that meet this condition, written as for a collection: "
            "type:dataset OR year:..1990 OR NOT language:en"
        ),
    )
    hours = models.PositiveSmallIntegerField(_("harvest"), choices=Every, default=Every.DAY)
    pause = models.FloatField(_("seconds between requests"), default=1)
    ignores_dates = models.BooleanField(
        _("ignore “from” and “until”"),
        default=False,
        help_text=_("Read the whole source each time, because it mishandles dates."),
    )
    shortens_dates = models.BooleanField(
        _("shorten dates"),
        default=False,
        help_text=_("Ask by the day and cut datestamps to the day, whatever it declares."),
    )
    id_prefix = models.CharField(
        _("prefix for identifiers"),
        max_length=200,
        blank=True,
        help_text=_("For identifiers that are not unique in the world. Such as: oai:example.org:"),
    )

    state = models.CharField(max_length=10, choices=State, default=State.ACTIVE)
    revision = models.PositiveIntegerField(default=1)  # a harvest stops when it changes
    next_run_at = models.DateTimeField(null=True, blank=True)
    failures = models.PositiveIntegerField(default=0)  # in a row
    size = models.PositiveIntegerField(default=0)
    place = PlaceField(null=True, blank=True)
    checkpoint = models.DateTimeField(null=True, blank=True)  # the next `from`
    signature = models.TextField(blank=True)  # of the folder or file, as it was last read
    read_whole_at = models.DateTimeField(null=True, blank=True)
    may_shrink = models.BooleanField(default=False)  # someone has asked to start over

    objects = SourceQuerySet.as_manager()

    class Meta:
        verbose_name = _("source")
        verbose_name_plural = _("sources")

    def __str__(self) -> str:
        return self.authority.title

    @property
    def name(self) -> str:
        return self.authority.name

    @property
    def is_leaving(self) -> bool:
        return self.state in (self.State.REMOVING, self.State.REMOVED)

    def next_by_schedule(self) -> datetime.datetime | None:
        return timezone.now() + datetime.timedelta(hours=self.hours) if self.hours else None


class Run(models.Model):
    class State(models.TextChoices):
        RUNNING = "running", _("Harvesting")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")
        POSTPONED = "postponed", _("Asked to wait")
        INTERRUPTED = "interrupted", _("Interrupted")
        STOPPED = "stopped", _("Stopped")

    COUNTS = ("created", "updated", "unchanged", "deleted", "skipped", "failed")

    source = models.ForeignKey(Source, models.CASCADE, related_name="runs")
    state = models.CharField(max_length=12, choices=State, default=State.RUNNING)
    begun_at = models.DateTimeField(default=timezone.now)
    ended_at = models.DateTimeField(null=True)
    message = models.TextField(blank=True)  # why it did not finish
    remarks = models.JSONField(default=list)
    requests = models.PositiveIntegerField(default=0)
    expected = models.PositiveIntegerField(null=True)  # records, if the source says how many
    created = models.PositiveIntegerField(default=0)
    updated = models.PositiveIntegerField(default=0)
    unchanged = models.PositiveIntegerField(default=0)
    deleted = models.PositiveIntegerField(default=0)
    skipped = models.PositiveIntegerField(default=0)
    failed = models.PositiveIntegerField(default=0)

    def __str__(self) -> str:
        return f"{self.source_id}: {self.state}"

    @property
    def counts(self) -> dict[str, int]:
        return {name: getattr(self, name) for name in self.COUNTS}

    @property
    def seen(self) -> int:
        return sum(self.counts.values())


class Item(models.Model):
    """What is known of one identifier at a source."""

    source = models.ForeignKey(Source, models.CASCADE, related_name="items", db_index=False)
    identifier = models.TextField(db_collation="C")
    document = models.OneToOneField(Document, models.PROTECT, null=True, related_name="harvested")
    fingerprint = models.CharField(max_length=32)  # of the record that is held; empty if none is
    was_retracted = models.BooleanField(default=False)  # by a harvest, which may thus restore it
    set_specs = models.JSONField(null=True)  # the source's
    datestamp = models.TextField()
    namespace = models.TextField()
    hops = HopsField(null=True)  # before it reached the source
    harvested_at = models.DateTimeField()
    seen_in = models.BigIntegerField()  # the last run that met it
    problem = models.TextField()
    has_failed = models.BooleanField(default=False)  # else its problem is only a warning

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["source", "identifier"], name="one_item_per_identifier")
        ]
        indexes = [
            models.Index(fields=["source"], condition=~models.Q(problem=""), name="item_problems")
        ]

    def __str__(self) -> str:
        return self.identifier


class WorkKey(models.Model):
    """An identifier of a public document, by which its duplicates are found."""

    document = models.ForeignKey(Document, models.CASCADE, related_name="+")
    key = models.BigIntegerField(db_index=True)  # a digest
    title = models.BigIntegerField(null=True)  # a digest too; null if the key includes it
    doi = models.BigIntegerField(null=True)  # a digest of the document's, if it has one

    def __str__(self) -> str:
        return f"{self.document_id}: {self.key}"


class Followed(models.Model):
    """How far the work keys have followed the change log. There is one row."""

    position = models.BigIntegerField(default=0)

    def __str__(self) -> str:
        return str(self.position)
