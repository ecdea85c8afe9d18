import secrets

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.repository.models import Document

LETTERS = "0123456789abcdefghjkmnpqrstvwxyz"  # none that is misread


def new_value() -> str:
    """Chosen here and stored first, so that a request can be repeated without making another."""
    halves = ("".join(secrets.choice(LETTERS) for _n in range(5)) for _half in range(2))
    return f"{settings.DOI_PREFIX}/{'-'.join(halves)}"


class Doi(models.Model):
    """With neither a document nor a deposit it was given up, and the worker deletes it."""

    class State(models.TextChoices):
        """As DataCite last reported it."""

        UNSENT = "", _("Not sent yet")
        DRAFT = "draft", _("Reserved")
        FINDABLE = "findable", _("Registered")
        REGISTERED = "registered", _("Hidden")

    value = models.TextField(_("DOI"), unique=True, default=new_value)
    document = models.OneToOneField(
        Document, models.PROTECT, null=True, related_name="+", verbose_name=_("document")
    )
    reserved_for = models.BigIntegerField(null=True, unique=True)  # a deposit's number
    state = models.CharField(_("state"), max_length=10, choices=State, blank=True)
    sent_as_of = models.DateTimeField(null=True)  # the document's `modified_at`
    sent_site = models.TextField(blank=True)
    failures = models.PositiveIntegerField(default=0)  # in a row
    problem = models.TextField(_("problem"), blank=True)
    due_at = models.DateTimeField(default=timezone.now)

    class Meta:
        verbose_name = _("DOI")
        verbose_name_plural = _("DOIs")

    def __str__(self) -> str:
        return self.value
