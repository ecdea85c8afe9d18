import re

from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.metadata.formats.mapping import NAME

_URI = r"[A-Za-z][A-Za-z0-9+.-]*:[\w.~:/?@!$&()*+,;=-]+#?[\w.-]*"
_PREFIXED = re.compile(rf"(?!xml|xsi\b)({NAME})\s*[= ]\s*({_URI})", re.ASCII)
is_uri = RegexValidator(
    rf"(?a)^{_URI}\Z", _("Write an address such as https://example.org/format.")
)


def check_prefixes(text: str) -> None:
    for line in filter(None, map(str.strip, text.splitlines())):
        if not _PREFIXED.fullmatch(line):
            raise ValidationError(_("“%s” is not a prefix and an address.") % line)


class MetadataFormat(models.Model):
    """An XML format beyond those that are built in. Its tables say what its elements mean."""

    name = models.CharField(
        _("name"),
        max_length=50,
        unique=True,
        validators=[
            RegexValidator(r"^[A-Za-z][A-Za-z0-9_-]*\Z", _("Use letters, digits, _ and - only."))
        ],
        help_text=_("Its metadataPrefix in OAI-PMH, and its name in OLP."),
    )
    description = models.CharField(_("description"), max_length=300, blank=True)
    root = models.CharField(
        _("root element"),
        max_length=100,
        validators=[
            RegexValidator(rf"(?a)^{NAME}\Z", _("Write an element’s name, with no prefix."))
        ],
    )
    namespace = models.CharField(_("namespace"), max_length=500, validators=[is_uri])
    schema = models.CharField(_("address of its schema"), max_length=500, validators=[is_uri])
    prefixes = models.TextField(
        _("other namespaces"),
        blank=True,
        validators=[check_prefixes],
        help_text=_("One on each line, as: dc http://purl.org/dc/elements/1.1/"),
    )

    class Meta:
        verbose_name = _("metadata format")
        verbose_name_plural = _("metadata formats")

    def __str__(self) -> str:
        return self.name

    @property
    def namespaces(self) -> dict[str, str]:
        return {"": self.namespace} | dict(_PREFIXED.findall(self.prefixes))


class MappingTable(models.Model):
    source = models.CharField(_("from"), max_length=50)
    target = models.CharField(
        _("to"),
        max_length=50,
        help_text=_(
            "To an added format, the table says how records are served. "
            "To a built-in one, it says how they are read on import."
        ),
    )
    table = models.TextField(_("table"))

    class Meta:
        verbose_name = _("mapping table")
        verbose_name_plural = _("mapping tables")
        constraints = [
            models.UniqueConstraint(
                fields=["source", "target"],
                name="one_table_between_two_formats",
                violation_error_message=_("There is already a table between these two."),
            )
        ]

    def __str__(self) -> str:
        return f"{self.source} → {self.target}"
