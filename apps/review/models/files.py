from django.db import models

from apps.repository.drafts import Upload
from apps.repository.files.naming import suffix_for
from apps.repository.models import StoredFile
from apps.review.models.assignments import Review
from apps.review.models.papers import Round


class HeldFile(models.Model):
    """A manuscript, or what a reviewer attached."""

    round = models.ForeignKey(Round, models.CASCADE, null=True, related_name="files")
    review = models.ForeignKey(Review, models.CASCADE, null=True, related_name="files")
    filename = models.TextField()
    content_type = models.TextField()
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="under_review")
    blind_copy = models.ForeignKey(
        StoredFile, models.PROTECT, null=True, related_name="as_blind_copy"
    )

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.filename

    @property
    def upload(self) -> Upload:
        return Upload(self.file_id, self.filename, self.content_type, self.file.size)

    def blinded(self, stem: str) -> Upload:
        assert self.blind_copy is not None
        name = stem + suffix_for(self.content_type)
        return Upload(self.blind_copy.pk, name, self.content_type, self.blind_copy.size)
