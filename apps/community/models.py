from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.registry.models import User
from apps.repository.models import Document

STARS = range(1, 6)


class Reader(models.Model):
    """A user's choices, and what was last worked out for them."""

    user = models.OneToOneField(User, models.CASCADE, primary_key=True, related_name="+")
    keeps_history = models.BooleanField(
        _("Remember which documents I open"),
        default=True,
        help_text=_("Only you and the library’s administrators can see the list."),
    )
    is_discoverable = models.BooleanField(
        _("Suggest me to other readers"),
        default=False,
        help_text=_(
            "Those who are signed in will see your name and institution beside open documents "
            "that you have read or that resemble those, and among people with their interests."
        ),
    )
    cleared_at = models.DateTimeField(null=True)
    suggested_ids = ArrayField(models.BigIntegerField(), default=list)  # documents, best first
    peer_ids = ArrayField(models.BigIntegerField(), default=list)  # users, likewise

    def __str__(self) -> str:
        return str(self.user)


class Visit(models.Model):
    """When a reader last opened a document's page."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+", db_index=False)
    document = models.ForeignKey(Document, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "document"], name="one_visit")]

    def __str__(self) -> str:
        return f"{self.user_id}: {self.document_id}"


class Rating(models.Model):
    user = models.ForeignKey(User, models.CASCADE, related_name="+", db_index=False)
    document = models.ForeignKey(Document, models.PROTECT, related_name="+")
    stars = models.PositiveSmallIntegerField()
    at = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "document"], name="one_rating")]

    def __str__(self) -> str:
        return f"{self.document_id}: {self.stars}"


class Average(models.Model):
    """It stays when the last rating goes, so that harvesters hear of that."""

    document = models.OneToOneField(Document, models.PROTECT, primary_key=True, related_name="+")
    count = models.PositiveIntegerField()
    total = models.PositiveIntegerField()
    changed_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"{self.stars:.1f}"

    @property
    def stars(self) -> float:
        return self.total / self.count if self.count else 0


class Companions(models.Model):
    """The documents that a document's readers also opened, best first."""

    document = models.OneToOneField(Document, models.PROTECT, primary_key=True, related_name="+")
    ids = ArrayField(models.BigIntegerField())

    def __str__(self) -> str:
        return str(self.document_id)


class Interest(models.Model):
    """A document that a discoverable reader opened, or one like it. It does not say which."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    document = models.ForeignKey(Document, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return f"{self.user_id}: {self.document_id}"


class Round(models.Model):
    """Of working out recommendations. There is one row."""

    asked = models.PositiveBigIntegerField(default=1)  # rises with every change
    served = models.PositiveBigIntegerField(default=0)
    rests_until = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return "Recommendations"


class Listed(models.Model):
    """A document on a reader's reading list."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+", db_index=False)
    document = models.ForeignKey(Document, models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "document"], name="listed_once")]

    def __str__(self) -> str:
        return f"{self.user_id}: {self.document_id}"
