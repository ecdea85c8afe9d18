from django.contrib.auth.models import AbstractUser
from django.core.validators import RegexValidator
from django.db import models
from django.db.models.functions import Lower
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class User(AbstractUser):
    """A superuser is the library's administrator. Everyone else has `Right`s."""

    username = models.CharField(
        _("login"),
        max_length=150,
        unique=True,
        validators=[
            RegexValidator(r"^\w[\w.-]*\Z", _("Use letters, digits, _, - and full stops only."))
        ],
    )
    # Not every name divides in two.
    first_name = last_name = None  # type: ignore[assignment]
    full_name = models.CharField(_("full name"), max_length=200, blank=True)
    institution = models.CharField(_("institution"), max_length=300, blank=True)
    address = models.TextField(_("address"), max_length=1000, blank=True)
    phone = models.CharField(_("phone"), max_length=50, blank=True)
    comment = models.TextField(_("comment"), max_length=2000, blank=True)
    is_confirmed = models.BooleanField(
        _("confirmed"),
        default=True,
        help_text=_("Someone who registers cannot sign in until they confirm their address."),
    )
    administers_collections = models.BooleanField(_("administers collections"), default=False)
    administers_thesauri = models.BooleanField(_("administers thesauri"), default=False)

    class Meta:
        verbose_name = _("user")
        verbose_name_plural = _("users")
        constraints = [
            models.UniqueConstraint(
                Lower("username"),
                name="login_in_any_case",
                violation_error_message=_("That login is taken."),
            )
        ]

    def __str__(self) -> str:
        return self.full_name or self.username

    @property
    def has_second_factor(self) -> bool:
        return bool(self.authenticator_set.exists())  # type: ignore[attr-defined]

    def get_full_name(self) -> str:
        return self.full_name

    def get_short_name(self) -> str:
        return str(self)


class Token(models.Model):
    """An API token or, if it expires, a protocol session. Only its digest is kept."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(_("name"), max_length=100)
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(_("created"), default=timezone.now)
    last_used_on = models.DateField(_("last used"), null=True)
    expires_at = models.DateTimeField(null=True)
    password_mark = models.TextField(blank=True)  # a session ends when the password changes

    class Meta:
        verbose_name = _("API token")
        verbose_name_plural = _("API tokens")

    def __str__(self) -> str:
        return self.name
