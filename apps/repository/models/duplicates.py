from django.db import models

from apps.repository.models.documents import Document


class Duplicate(models.Model):
    """A document that describes the same work as another, which stands for both in results."""

    document = models.OneToOneField(
        Document, models.CASCADE, primary_key=True, related_name="duplicate"
    )
    shown = models.ForeignKey(Document, models.CASCADE, related_name="duplicates")

    def __str__(self) -> str:
        return f"{self.document_id} as {self.shown_id}"
