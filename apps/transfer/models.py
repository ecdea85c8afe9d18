from django.db import models

from apps.repository.models import Document


class Provenance(models.Model):
    """Which record of an imported file a document came from, so that it is taken only once."""

    document = models.OneToOneField(Document, models.CASCADE, primary_key=True, related_name="+")
    authority_id = models.BigIntegerField()  # the document's, copied here for the index below
    key = models.TextField(db_collation="C")  # see matching.key_of; different works may share it
    fingerprint = models.CharField(max_length=32)  # of the record as it was last imported

    class Meta:
        indexes = [models.Index(fields=["authority_id", "key"], name="provenance_by_key")]

    def __str__(self) -> str:
        return self.key
