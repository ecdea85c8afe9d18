from django.db import models
from django.utils.translation import gettext_lazy as _

_CC = "https://creativecommons.org/"
FIRST_LICENCES = {
    "CC BY 4.0": f"{_CC}licenses/by/4.0/",
    "CC BY-SA 4.0": f"{_CC}licenses/by-sa/4.0/",
    "CC BY-NC 4.0": f"{_CC}licenses/by-nc/4.0/",
    "CC BY-NC-SA 4.0": f"{_CC}licenses/by-nc-sa/4.0/",
    "CC BY-ND 4.0": f"{_CC}licenses/by-nd/4.0/",
    "CC BY-NC-ND 4.0": f"{_CC}licenses/by-nc-nd/4.0/",
    "CC0 1.0": f"{_CC}publicdomain/zero/1.0/",
    "Public domain": f"{_CC}publicdomain/mark/1.0/",
    "In copyright": "http://rightsstatements.org/vocab/InC/1.0/",
}


class OfferedLicence(models.Model):
    """A choice on the deposit form. A record keeps its own copy, so editing this alters none."""

    name = models.CharField(_("name"), max_length=200, unique=True)
    url = models.URLField(_("address"), max_length=500, blank=True)
    is_offered = models.BooleanField(_("offered"), default=True)

    class Meta:
        verbose_name = _("licence")
        verbose_name_plural = _("licences")
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name
