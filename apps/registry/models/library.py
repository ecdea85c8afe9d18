import re
import secrets
from urllib.parse import urlsplit

from django.conf import settings
from django.core.validators import RegexValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

# What the oai-identifier scheme allows as a repository's name.
OAI_NAMESPACE = r"^[a-zA-Z][a-zA-Z0-9-]*(\.[a-zA-Z][a-zA-Z0-9-]*)+\Z"

# The fields of the deposit form that a library may insist on. A title is always needed.
REQUIRABLE = {
    "creators": _("Authors"),
    "issued": _("Date"),
    "type": _("Type"),
    "abstract": _("Abstract"),
    "subjects": _("Subjects"),
    "languages": _("Language"),
    "licence": _("Licence"),
}


def usually_required() -> list[str]:
    return ["creators", "issued", "type"]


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
    logo_digest = models.CharField(max_length=16, blank=True, editable=False)
    allows_registration = models.BooleanField(
        _("visitors may register"),
        default=True,
        help_text=_("Whoever registers can read what is open to “anyone who is signed in”."),
    )
    offers_annotations = models.BooleanField(_("annotations"), default=True)
    offers_ratings = models.BooleanField(
        _("ratings and recommendations"),
        default=True,
        help_text=_("For these, the library notes which documents signed-in readers open."),
    )
    offers_review = models.BooleanField(_("peer review"), default=True)
    shows_statistics = models.BooleanField(
        _("public statistics"), default=True, help_text=_("Otherwise only librarians see them.")
    )
    gives_dois = models.BooleanField(
        _("give a DOI to each approved deposit that has none"),
        default=True,
        help_text=_("Only once DataCite has been set up."),
    )
    required_fields = models.JSONField(default=usually_required, blank=True)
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


class Logo(models.Model):
    """Apart from `Library`, which every page reads."""

    library = models.OneToOneField(Library, models.CASCADE, primary_key=True)
    png = models.BinaryField()

    def __str__(self) -> str:
        return f"Logo of {self.library}"
