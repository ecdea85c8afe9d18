"""The deposit form as librarians have shaped it."""

import enum

from django.db import models
from django.utils.translation import gettext_lazy as _
from msgspec import Struct

from apps.core.fields import StructField
from apps.metadata.types import TYPES


class AddedField(models.Model):
    """A field of the library's own. Records hold its values under its key."""

    class Kind(models.TextChoices):
        LINE = "line", _("One line")
        TEXT = "text", _("Paragraphs")
        LIST = "list", _("Several values")
        DATE = "date", _("A date")
        NUMBER = "number", _("A number")

    key = models.CharField(max_length=40, unique=True)
    label = models.CharField(_("name"), max_length=100)
    kind = models.CharField(_("kind"), max_length=10, choices=Kind)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.label

    @property
    def name(self) -> str:
        """In a form."""
        return f"added_{self.key}"


class Use(enum.StrEnum):
    REQUIRED = "required"
    OPTIONAL = "optional"
    HIDDEN = "hidden"


class Placing(Struct, frozen=True, omit_defaults=True):
    """One field on one form. It is stored, so its own fields are never renamed."""

    name: str
    use: Use
    values: tuple[str, ...] = ()  # to choose from
    help: str = ""


class PlacingsField(StructField[tuple[Placing, ...], tuple[Placing, ...]]):
    struct = tuple[Placing, ...]


class Shape(models.Model):
    type = models.TextField(unique=True, blank=True)  # empty for all types without their own
    placings = PlacingsField()  # in order

    class Meta:
        verbose_name = _("deposit form")
        verbose_name_plural = _("deposit forms")

    def __str__(self) -> str:
        return str(_(TYPES[self.type]) if self.type in TYPES else _("All other types"))
