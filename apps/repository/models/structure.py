"""What a version is made of: nested views, their manifestations, and the files of those."""

from django.db import models

from apps.repository.drafts import Terms, ViewKind
from apps.repository.models.documents import Version
from apps.repository.models.fields import RecordField
from apps.repository.models.files import StoredFile
from apps.repository.models.guarded import Guarded

# The version's own record is a metadata view of this name, though it has no row.
RECORD_VIEW = "bibdata"
PATH_SEPARATOR = ";"


class View(Guarded):
    """Its readers and flags also bind every view below it."""

    version = models.ForeignKey(Version, models.PROTECT, related_name="views", db_index=False)
    parent = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    path = models.TextField()  # the names from the top down: `book;chapter1`
    position = models.PositiveIntegerField()
    kind = models.CharField(max_length=20, choices=[(kind.value, kind.value) for kind in ViewKind])
    display = models.TextField(blank=True)
    first_page = models.PositiveIntegerField(null=True)
    last_page = models.PositiveIntegerField(null=True)
    cut_from = models.CharField(max_length=64, blank=True)  # the digest of a PDF
    starts_at = models.FloatField(null=True)  # of a segment of the recording above it, in seconds
    ends_at = models.FloatField(null=True)
    downloading = models.BooleanField()
    transcoding = models.BooleanField()
    delivering = models.BooleanField()
    record = RecordField(null=True)
    refers_to = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["version", "path"], name="view_names_differ")
        ]
        indexes = [
            models.Index(
                fields=["opens_on"],
                condition=models.Q(opens_on__isnull=False),
                name="view_embargoes",
            )
        ]

    def __str__(self) -> str:
        return self.display or self.name

    @property
    def terms(self) -> Terms:
        return Terms(self.access, self.downloading, self.transcoding, self.delivering)

    @property
    def name(self) -> str:
        return self.path.rpartition(PATH_SEPARATOR)[2]


class Manifestation(models.Model):
    view = models.ForeignKey(View, models.PROTECT, related_name="manifestations", db_index=False)
    name = models.TextField()
    content_type = models.TextField()
    display = models.TextField(blank=True)
    multiple = models.BooleanField(default=False)
    uri = models.TextField(blank=True)  # set only if it is held outside

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["view", "name"], name="manifestation_names_differ")
        ]

    def __str__(self) -> str:
        return self.display or self.name


class Item(models.Model):
    """One file of a manifestation. No other file of the version has its name."""

    manifestation = models.ForeignKey(
        Manifestation, models.PROTECT, related_name="items", db_index=False
    )
    ordinal = models.PositiveIntegerField()
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="items")
    filename = models.TextField()

    class Meta:
        ordering = ["ordinal"]
        constraints = [
            models.UniqueConstraint(fields=["manifestation", "ordinal"], name="items_are_numbered")
        ]

    def __str__(self) -> str:
        return self.filename
