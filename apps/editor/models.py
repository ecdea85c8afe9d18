from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.repository.models import Document


class Schema(models.Model):
    """An XML Schema, with the others that it includes or imports."""

    name = models.CharField(_("name"), max_length=100, unique=True)
    files = models.JSONField()  # their bytes in Latin-1, by name
    main = models.TextField()
    root = models.TextField()  # a record's outermost element, as `{namespace}name`

    class Meta:
        verbose_name = _("schema")
        verbose_name_plural = _("schemas")
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class Description(models.Model):
    """A document's XML as it was saved, with all that its record has no place for."""

    document = models.ForeignKey(
        Document, models.PROTECT, related_name="descriptions", db_index=False
    )
    schema = models.ForeignKey(Schema, models.PROTECT, related_name="descriptions")
    xml = models.TextField()
    revision = models.PositiveIntegerField()  # the document's, once it was saved

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["document", "schema"], name="one_description")
        ]

    def __str__(self) -> str:
        return f"{self.document.handle} in {self.schema}"
