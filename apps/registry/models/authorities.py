from django.core.validators import RegexValidator
from django.db import models
from django.db.models.functions import Lower
from django.utils.translation import gettext_lazy as _

from apps.registry.models.users import User


class Authority(models.Model):
    """A body that publishes documents. Its name is the first half of their handles."""

    name = models.CharField(
        _("name"),
        max_length=100,
        validators=[
            RegexValidator(
                r"^[A-Za-z0-9_-]+(\.[A-Za-z0-9_-]+)*\Z",
                _("An authority's name may have only letters, digits, _, - and dots between them."),
            )
        ],
        help_text=_("Part of each document's permanent address, so it cannot be changed later."),
    )
    title = models.CharField(_("title"), max_length=200)
    is_open = models.BooleanField(
        _("open to all"),
        default=False,
        help_text=_("Every confirmed user may deposit. Otherwise only its submitters may."),
    )
    # It stands for another archive, whose records a harvest copies. Nobody deposits in it.
    is_harvested = models.BooleanField(default=False, editable=False)
    file_types = models.CharField(
        _("file types"),
        max_length=1000,
        blank=True,
        validators=[
            RegexValidator(
                r"^(\s*[\w.+-]+/([\w.+-]+|\*)(\s+|\s*,|\Z))*\s*\Z",
                _("Write MIME types with spaces between them, such as: application/pdf image/*"),
            )
        ],
        help_text=_("Such as: application/pdf image/*. Leave it empty to take files of any type."),
    )

    class Meta:
        verbose_name = _("authority")
        verbose_name_plural = _("authorities")
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(
                Lower("name"),
                name="authority_name_in_any_case",
                violation_error_message=_("There is already an authority of this name."),
            )
        ]

    def __str__(self) -> str:
        return self.title

    @property
    def accepted_types(self) -> list[str]:
        return self.file_types.lower().replace(",", " ").split()

    def accepts(self, content_type: str) -> bool:
        kinds = (content_type, f"{content_type.partition('/')[0]}/*")
        return not self.accepted_types or any(kind in self.accepted_types for kind in kinds)


class Right(models.Model):
    class Role(models.TextChoices):
        SUBMITTER = "submitter", _("Submitter: deposits")
        LIBRARIAN = "librarian", _("Librarian: deposits, approves and edits")
        MANAGER = "manager", _("Manager: a librarian who also sets up the authority")

    LIBRARIAN_ROLES = (Role.LIBRARIAN, Role.MANAGER)

    user = models.ForeignKey(User, models.CASCADE, related_name="rights", verbose_name=_("user"))
    authority = models.ForeignKey(
        Authority, models.CASCADE, related_name="rights", verbose_name=_("authority")
    )
    role = models.CharField(_("role"), max_length=20, choices=Role)

    class Meta:
        verbose_name = _("right")
        verbose_name_plural = _("rights")
        constraints = [
            models.UniqueConstraint(fields=["user", "authority", "role"], name="each_right_once")
        ]

    def __str__(self) -> str:
        return f"{self.authority}: {self.get_role_display()}"
