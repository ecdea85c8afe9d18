from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class Letter(models.Model):
    """Mail that has yet to be delivered. It is deleted once it has been."""

    recipient = models.TextField(_("to"))
    subject = models.TextField(_("subject"))
    body = models.TextField()
    unsubscribe = models.TextField(blank=True)  # an address that stops such mail
    # Whom it speaks of, so that it goes when they delete their account.
    about = models.ForeignKey("registry.User", models.CASCADE, null=True, related_name="+")
    written_at = models.DateTimeField(_("written"), default=timezone.now)
    due_at = models.DateTimeField(_("next attempt"), default=timezone.now)
    attempts = models.PositiveIntegerField(_("attempts"), default=0)
    problem = models.TextField(_("problem"), blank=True)

    class Meta:
        verbose_name = _("undelivered mail")
        verbose_name_plural = _("undelivered mail")

    def __str__(self) -> str:
        return self.subject
