from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.repository.models import StoredFile


class Check(models.Model):
    """The last reading of a file."""

    class Problem(models.TextChoices):
        MISSING = "missing", _("It is missing from the file store.")
        ALTERED = "altered", _("It no longer matches its checksum.")
        UNREADABLE = "unreadable", _("It cannot be read.")

    file = models.OneToOneField(StoredFile, models.CASCADE, related_name="checked")
    at = models.DateTimeField(_("checked"), db_index=True)
    problem = models.CharField(_("problem"), max_length=10, choices=Problem, blank=True)
    is_told = models.BooleanField(default=False)  # the librarians have had a letter

    class Meta:
        verbose_name = _("damaged file")
        verbose_name_plural = _("damaged files")

    def __str__(self) -> str:
        return self.file_id
