import re
import secrets
from urllib.parse import urlsplit

from django.conf import settings
from django.contrib.auth.models import AbstractUser
from django.core.validators import RegexValidator
from django.db import models
from django.db.models.functions import Lower
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

# What the oai-identifier scheme allows as a repository's name.
OAI_NAMESPACE = r"^[a-zA-Z][a-zA-Z0-9-]*(\.[a-zA-Z][a-zA-Z0-9-]*)+\Z"


def new_oai_namespace() -> str:
    """The public host's name if there is one, else a name that no other library has."""
    host = urlsplit(settings.PUBLIC_URL).hostname or ""
    return host if re.match(OAI_NAMESPACE, host) else f"opendlib-{secrets.token_hex(3)}.invalid"


class Library(models.Model):
    """How the library presents itself. There is one row."""

    name = models.CharField(_("name"), max_length=200, default="OpenDLib")
    description = models.TextField(_("description"), blank=True, help_text=_("On the home page."))
    contact_email = models.EmailField(
        _("contact address"), blank=True, help_text=_("Shown to readers and harvesters.")
    )
    accent = models.CharField(
        _("accent colour"),
        max_length=7,
        default="#1f5f8b",
        validators=[RegexValidator(r"^#[0-9a-fA-F]{6}\Z", _("Write a colour such as #1f5f8b."))],
        help_text=_("It is darkened or lightened as far as legible text needs."),
    )
    oai_namespace = models.CharField(
        _("OAI namespace"),
        max_length=200,
        default=new_oai_namespace,
        validators=[RegexValidator(OAI_NAMESPACE, _("Write a domain such as library.example."))],
        help_text=_(
            "Part of every OAI identifier. Set it to your domain before anyone harvests: "
            "after a change, harvesters take every record for a new one."
        ),
    )
    created_at = models.DateTimeField(default=timezone.now, editable=False)

    class Meta:
        verbose_name = verbose_name_plural = _("library settings")
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_library")]

    def __str__(self) -> str:
        return self.name

    @property
    def admin_email(self) -> str:
        """The protocols require an address even before one is set."""
        return self.contact_email or f"postmaster@{self.oai_namespace}"


class User(AbstractUser):
    """A superuser is the library's administrator. Everyone else has `Right`s."""


class Group(models.Model):
    name = models.CharField(
        _("name"),
        max_length=100,
        validators=[RegexValidator(r"^[A-Za-z0-9_]+\Z", _("Use letters, digits and _ only."))],
    )
    description = models.CharField(_("description"), max_length=300, blank=True)
    members = models.ManyToManyField(
        User, blank=True, related_name="reader_groups", verbose_name=_("members")
    )

    class Meta:
        verbose_name = _("group")
        verbose_name_plural = _("groups")
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(
                Lower("name"),
                name="group_name_in_any_case",
                violation_error_message=_("There is already a group of this name."),
            )
        ]

    def __str__(self) -> str:
        return self.name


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


class Right(models.Model):
    class Role(models.TextChoices):
        SUBMITTER = "submitter", _("Submitter: deposits")
        LIBRARIAN = "librarian", _("Librarian: deposits, approves and edits")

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
