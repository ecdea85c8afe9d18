from django.db import models

from apps.repository.models import Document


class Tally(models.Model):
    """All that is kept: nothing of who came."""

    document = models.ForeignKey(Document, models.PROTECT, related_name="+", db_index=False)
    day = models.DateField(db_index=True)
    views = models.PositiveIntegerField()
    downloads = models.PositiveIntegerField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["document", "day"], name="one_tally_a_day")]

    def __str__(self) -> str:
        return f"{self.document_id}: {self.day}"
