from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.registry.models import User
from apps.repository.models.documents import Document
from apps.repository.models.fields import RecordField

# The kinds after which a copy of the catalogue may show more than is allowed.
MAY_CONCEAL = ["access-changed", "owner-changed", "withdrawn"]


class Change(models.Model):
    """An entry in the change log. Its id is its position: see `changelog.py`."""

    class Kind(models.TextChoices):
        PUBLISHED = "published", _("Published")
        NEW_VERSION = "new-version", _("New version")
        CORRECTED = "corrected", _("Description corrected")
        SETS_CHANGED = "sets-changed", _("Sets changed")
        ACCESS_CHANGED = "access-changed", _("Access changed")
        EMBARGO_ENDED = "embargo-ended", _("Embargo ended")
        WITHDRAWN = "withdrawn", _("Withdrawn")
        OWNER_CHANGED = "owner-changed", _("Owner changed")
        REFRESHED = "refreshed", _("Indexed again")
        TEXT_READ = "text-read", _("Text of a file read")

    document = models.ForeignKey(Document, models.PROTECT, related_name="changes")
    kind = models.CharField(max_length=20, choices=Kind)
    at = models.DateTimeField()
    user = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    note = models.TextField(blank=True)
    replaced_record = RecordField(null=True)  # what a correction overwrote

    class Meta:
        indexes = [
            models.Index(
                fields=["id"],
                condition=models.Q(kind__in=MAY_CONCEAL),
                name="changes_that_may_conceal",
            )
        ]

    def __str__(self) -> str:
        return f"{self.document_id}: {self.kind}"
