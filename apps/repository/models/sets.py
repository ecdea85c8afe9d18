from typing import Self

from django.core.validators import RegexValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.registry.models import Authority

# Between the names in a spec. OLP writes a semicolon in its place.
SEPARATOR = ":"
SET_NAME = r"[A-Za-z0-9_.-]+"


class SetQuerySet(models.QuerySet["Set"]):
    def at_or_below(self, spec: str) -> Self:
        return self.filter(_at_or_below(spec))

    def open_to(self, authority: Authority) -> Self:
        """The sets that the authority allows and those below them; all, if it names none.

        None of another, harvested source.
        """
        allowed = models.Q()
        for each in authority.allowed_sets.all():
            allowed |= _at_or_below(each.spec)
        sources = Authority.objects.filter(is_harvested=True).exclude(pk=authority.pk)
        return self.filter(allowed).outside(sources)

    def outside(self, sources: "models.QuerySet[Authority]") -> Self:
        """A harvested source's sets lie below the one that has its authority's name."""
        top = models.Func(
            "spec",
            models.Value(SEPARATOR),
            1,
            function="split_part",
            output_field=models.TextField(),
        )
        return self.alias(top=top).exclude(top__in=sources.values("name"))


def _at_or_below(spec: str) -> models.Q:
    return models.Q(spec=spec) | models.Q(spec__startswith=spec + SEPARATOR)


class Set(models.Model):
    """A division of the repository. A document in a set is also in the sets above it."""

    title = models.CharField(_("title"), max_length=300)
    name = models.CharField(
        _("short name"),
        max_length=100,
        blank=True,
        validators=[
            RegexValidator(rf"^{SET_NAME}\Z", _("Use unaccented letters, digits and - only."))
        ],
        help_text=_("For harvesters, and permanent. Leave it empty to derive it from the title."),
    )
    parent = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="children",
        verbose_name=_("part of"),
    )
    spec = models.TextField(_("set spec"), unique=True, editable=False, db_collation="C")
    allowed_by = models.ManyToManyField(Authority, related_name="allowed_sets")

    objects = SetQuerySet.as_manager()

    class Meta:
        verbose_name = _("set")
        verbose_name_plural = _("sets")
        ordering = ["spec"]

    def __str__(self) -> str:
        return self.title


class Membership(models.Model):
    document = models.ForeignKey(
        "repository.Document", models.CASCADE, related_name="memberships", db_index=False
    )
    set = models.ForeignKey(Set, models.PROTECT, related_name="memberships")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["document", "set"], name="in_a_set_once")]

    def __str__(self) -> str:
        return f"{self.document} in {self.set}"


def lineage(spec: str) -> list[str]:
    """The specs of the sets above this one, and its own: `a`, `a:b`, `a:b:c`."""
    names = spec.split(SEPARATOR)
    return [SEPARATOR.join(names[: depth + 1]) for depth in range(len(names))]
