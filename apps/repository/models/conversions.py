from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.repository.models.files import StoredFile


class Conversion(models.Model):
    """One converter's work on one deposited file. Every document that has the file shares it."""

    class State(models.TextChoices):
        WAITING = "waiting", _("Waiting")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")
        NO_PROGRAM = "no-program", _("Its program is not installed")

    source = models.ForeignKey(
        StoredFile, models.CASCADE, related_name="conversions", db_index=False
    )
    converter = models.TextField(_("converter"))
    # The source itself, or what another converter made of it.
    input_sha256 = models.CharField(max_length=64)
    content_type = models.TextField()  # of the results
    multiple = models.BooleanField()
    state = models.CharField(_("state"), max_length=20, choices=State, default=State.WAITING)
    attempts = models.PositiveIntegerField(_("attempts"), default=0)
    due_at = models.DateTimeField(default=timezone.now)
    problem = models.TextField(_("problem"), blank=True)

    class Meta:
        verbose_name = _("conversion")
        verbose_name_plural = _("conversions")
        constraints = [models.UniqueConstraint(fields=["source", "converter"], name="convert_once")]
        indexes = [
            models.Index(
                fields=["state", "due_at"], condition=~models.Q(state="done"), name="to_convert"
            )
        ]

    def __str__(self) -> str:
        return f"{self.converter} of {self.source_id}"


class ConvertedFile(models.Model):
    conversion = models.ForeignKey(Conversion, models.CASCADE, related_name="results")
    ordinal = models.PositiveIntegerField()
    file = models.ForeignKey(StoredFile, models.RESTRICT, related_name="made_by")

    def __str__(self) -> str:
        return f"{self.conversion}, {self.ordinal}"
