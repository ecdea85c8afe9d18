from django.db import models
from django.utils import timezone


class StoredFile(models.Model):
    """Bytes in the file store. The row is written only once they are durable."""

    sha256 = models.CharField(max_length=64, primary_key=True, db_collation="C")
    size = models.PositiveBigIntegerField()
    stored_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.sha256


class FileText(models.Model):
    """The words in a file, for the index."""

    class State(models.TextChoices):
        PENDING = "pending"
        READ = "read"
        FAILED = "failed"

    file = models.OneToOneField(StoredFile, models.CASCADE, primary_key=True, related_name="text")
    content_type = models.TextField()
    state = models.CharField(max_length=10, choices=State, default=State.PENDING)
    text = models.TextField(blank=True)
    problem = models.TextField(blank=True)

    class Meta:
        indexes = [
            models.Index(fields=["file"], condition=models.Q(state="pending"), name="text_to_read")
        ]

    def __str__(self) -> str:
        return f"Text of {self.file_id}"


class Erasure(models.Model):
    """Bytes whose row is gone, and which have yet to leave the file store."""

    sha256 = models.CharField(max_length=64, primary_key=True)

    def __str__(self) -> str:
        return self.sha256
