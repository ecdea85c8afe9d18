from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.registry.models import User
from apps.review.models.assignments import Assignment
from apps.review.models.papers import Paper
from apps.review.models.venues import Section


class Event(models.Model):
    """Who did what to a paper or a section. Its editors see all of these, and its doer does."""

    class Kind(models.TextChoices):
        ADDED = "addsection", _("Created")
        CHANGED = "status", _("Changed")
        MOVED = "move", _("Moved")
        SUBMITTED = "submit", _("Submitted")
        ASSIGNED = "assign", _("Invited")
        ACCEPTED = "accept", _("Invitation accepted")
        DECLINED = "decline", _("Invitation declined")
        REVOKED = "revoke", _("Role revoked")
        EXTENDED = "deadline", _("Deadline changed")
        REMINDED = "remind", _("Reminder sent")
        REVIEWED = "review", _("Review sent")
        DECIDED = "decide", _("Decision")
        REOPENED = "reopen", _("Decision taken back")
        WITHDRAWN = "withdraw", _("Withdrawn")
        NOTE = "note", _("Note")

    class Audience(models.TextChoices):
        EDITORS = "editors", _("The editors")
        AUTHOR = "author", _("The editors and the author")
        REVIEWERS = "reviewers", _("The editors and the reviewers")
        ALL = "all", _("Everyone involved")

    section = models.ForeignKey(Section, models.CASCADE, null=True, related_name="events")
    paper = models.ForeignKey(Paper, models.CASCADE, null=True, related_name="events")
    assignment = models.ForeignKey(Assignment, models.CASCADE, null=True, related_name="+")
    kind = models.CharField(max_length=20, choices=Kind)
    audience = models.CharField(max_length=10, choices=Audience, default=Audience.EDITORS)
    user = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    note = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.kind} at {self.at}"
