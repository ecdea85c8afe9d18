from django.core.validators import RegexValidator
from django.db import models
from django.db.models.functions import Lower
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from apps.core.fields import StructField
from apps.index.conditions import NOTHING, Condition
from apps.registry.models import User
from apps.repository.models import Document, Set

# Begins the OAI set of a collection. No set of the repository has a ~ in its name.
SET_PREFIX = "collection~"
# What its page can offer to browse and narrow by.
FIELDS = {
    "creator": _("Author"),
    "title": _("Title"),
    "year": _("Year"),
    "subject": _("Subject"),
    "type": _("Type"),
    "language": _("Language"),
    "access": _("Access"),
}


class ConditionField(StructField[Condition, Condition]):
    struct = Condition


def nothing() -> Condition:
    return NOTHING


def all_fields() -> list[str]:
    return list(FIELDS)


class Collection(models.Model):
    """Its documents meet its parent's condition, its own, and those of its sources."""

    title = models.CharField(_("title"), max_length=300)
    name = models.CharField(
        _("short name"),
        max_length=2000,
        blank=True,
        validators=[
            RegexValidator(
                r"^(?!\.+\Z)[A-Za-z0-9_.:-]+\Z", _("Use unaccented letters, digits and - only.")
            )
        ],
        help_text=_("For its address, and permanent. Leave it empty to derive it from the title."),
    )
    spec = models.TextField(unique=True, editable=False, db_collation="C")  # in OAI-PMH
    description = models.TextField(_("description"), blank=True)
    subject = models.CharField(_("keywords"), max_length=1000, blank=True)
    parent = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="children",
        verbose_name=_("part of"),
        help_text=_("It then holds only documents that are in that collection."),
    )
    condition = models.TextField(_("condition"), blank=True)  # as in the search box
    sources = models.ManyToManyField(
        "self",
        symmetrical=False,
        blank=True,
        related_name="composites",
        verbose_name=_("made from"),
    )
    needs_all_sources = models.BooleanField(
        _("only documents that are in all of these"), default=False
    )
    fields = models.JSONField(default=all_fields, blank=True)
    # For OLP: each service that may be used on it, with its verbs or none for all. Null for any.
    services = models.JSONField(null=True, blank=True)
    owner = models.ForeignKey(
        User, models.SET_NULL, null=True, blank=True, related_name="+", verbose_name=_("owner")
    )
    # Of a default collection, which mirrors a set.
    set = models.OneToOneField(Set, models.CASCADE, null=True, blank=True, editable=False)
    picture_digest = models.CharField(max_length=16, blank=True, editable=False)
    resolved = ConditionField(default=nothing, editable=False)  # all its conditions as one
    followed_to = models.BigIntegerField(null=True, editable=False)  # see `members.py`
    copied_source_ids: list[int] | None = None  # on a slave's copy: see `copies.py`

    class Meta:
        verbose_name = _("collection")
        verbose_name_plural = _("collections")
        constraints = [
            models.UniqueConstraint(
                Lower("name"),
                name="collection_name_in_any_case",
                violation_error_message=_("There is already a collection of this short name."),
            )
        ]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("collection", args=[self.name])

    @property
    def source_ids(self) -> list[int]:
        copied = self.copied_source_ids
        return [each.pk for each in self.sources.all()] if copied is None else copied

    @property
    def source_names(self) -> list[str]:
        return sorted(each.name for each in self.sources.all())

    @property
    def condition_in_words(self) -> str:
        return f'set:"{self.spec}"' if self.set_id else self.condition


class Picture(models.Model):
    collection = models.OneToOneField(Collection, models.CASCADE, primary_key=True)
    webp = models.BinaryField()

    def __str__(self) -> str:
        return f"Picture of {self.collection}"


class Member(models.Model):
    """For harvesters, who need a list that is ordered by time and remembers deletions."""

    collection = models.ForeignKey(Collection, models.CASCADE, related_name="members")
    document = models.ForeignKey(Document, models.CASCADE, related_name="+", db_index=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["document", "collection"], name="in_a_collection_once")
        ]

    def __str__(self) -> str:
        return f"{self.document_id} in {self.collection}"
