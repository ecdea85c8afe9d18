"""A journal or a conference, and how it is set up."""

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.registry.models import Authority
from apps.repository.models import Set

_DAYS = [MinValueValidator(1), MaxValueValidator(730)]


class Venue(models.Model):
    title = models.CharField(_("title"), max_length=200, unique=True)
    description = models.TextField(_("call for papers"), blank=True)
    is_double_blind = models.BooleanField(
        _("double-blind"),
        default=True,
        help_text=_(
            "Reviewers are not told the authors. Authors are never told the reviewers. "
            "A change holds for new papers."
        ),
    )
    authority = models.ForeignKey(
        Authority,
        models.PROTECT,
        related_name="+",
        verbose_name=_("publish with"),
        limit_choices_to={"is_harvested": False},
        help_text=_("Its librarians approve the papers that are accepted."),
    )
    set = models.ForeignKey(
        Set, models.SET_NULL, null=True, blank=True, related_name="+", verbose_name=_("in the set")
    )
    review_days = models.PositiveIntegerField(_("days for a review"), default=28, validators=_DAYS)
    revision_days = models.PositiveIntegerField(
        _("days for a revision"), default=60, validators=_DAYS
    )

    class Meta:
        verbose_name = _("venue")
        verbose_name_plural = _("venues")
        ordering = ["title"]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return self.sections.get(parent=None).get_absolute_url()


class Role(models.Model):
    venue = models.ForeignKey(Venue, models.CASCADE, related_name="roles", verbose_name=_("venue"))
    name = models.CharField(_("name"), max_length=100)
    reviews = models.BooleanField(
        _("writes reviews"), default=False, help_text=_("Any other role is an editor’s.")
    )
    decides = models.BooleanField(_("accepts and rejects papers"), default=True)
    may_appoint = models.ManyToManyField(
        "self", symmetrical=False, blank=True, related_name="+", verbose_name=_("may appoint")
    )

    class Meta:
        verbose_name = _("role")
        verbose_name_plural = _("roles")
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["venue", "name"], name="role_names_differ")]

    def __str__(self) -> str:
        return self.name


class ReviewForm(models.Model):
    """The questions that a review answers, besides its recommendation and its comments."""

    name = models.CharField(_("name"), max_length=200, unique=True)

    class Meta:
        verbose_name = _("review form")
        verbose_name_plural = _("review forms")
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class Question(models.Model):
    class Kind(models.TextChoices):
        TEXT = "text", _("Text")
        SCALE = "scale", _("From 1 to 5")
        CHOICE = "choice", _("One of some choices")

    form = models.ForeignKey(ReviewForm, models.CASCADE, related_name="questions")
    position = models.PositiveSmallIntegerField(_("order"), default=0)
    label = models.CharField(_("question"), max_length=300)
    kind = models.CharField(_("answer"), max_length=10, choices=Kind, default=Kind.SCALE)
    choices = models.CharField(
        _("choices"), max_length=1000, blank=True, help_text=_("Separated by ;")
    )
    is_required = models.BooleanField(_("required"), default=True)
    is_confidential = models.BooleanField(_("for the editors alone"), default=False)

    class Meta:
        verbose_name = _("question")
        verbose_name_plural = _("questions")
        ordering = ["position", "pk"]

    def __str__(self) -> str:
        return self.label

    @property
    def options(self) -> list[str]:
        """None if any text will do."""
        if self.kind == self.Kind.CHOICE:
            return list(filter(None, map(str.strip, self.choices.split(";"))))
        return list("12345") if self.kind == self.Kind.SCALE else []

    def clean(self) -> None:
        if self.kind == self.Kind.CHOICE and len(self.options) < 2:
            raise ValidationError({"choices": _("Give at least two, separated by ;")})


class Section(models.Model):
    """A volume, an issue or a track. The one with no parent stands for the venue itself."""

    class Status(models.TextChoices):
        OPEN = "open", _("Open for papers")
        UNDER_REVIEW = "underreview", _("Reviewing only")
        CLOSED = "closed", _("Closed")

    venue = models.ForeignKey(Venue, models.CASCADE, related_name="sections")
    parent = models.ForeignKey("self", models.CASCADE, null=True, related_name="children")
    title = models.CharField(_("title"), max_length=200)
    status = models.CharField(_("status"), max_length=20, choices=Status, default=Status.OPEN)
    form = models.ForeignKey(
        ReviewForm,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("review form"),
        help_text=_("With none, that of the section above it."),
    )
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return f"/review/sections/{self.pk}/"
