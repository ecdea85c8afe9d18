from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.libmgt.models import Request
from apps.metadata.record import Record
from apps.registry.models import User
from apps.repository.models.fields import RecordField
from apps.review.models.venues import Section


class Paper(models.Model):
    class Status(models.TextChoices):
        DRAFT = "draft", _("Draft")
        UNDER_REVIEW = "underreview", _("Under review")
        RESUBMIT = "resubmit", _("To be revised")
        ACCEPTED = "accepted", _("Accepted")
        REJECTED = "rejected", _("Rejected")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    UNDECIDED = (Status.UNDER_REVIEW, Status.RESUBMIT)

    section = models.ForeignKey(Section, models.PROTECT, related_name="papers")
    submitter = models.ForeignKey(User, models.SET_NULL, null=True, related_name="papers")
    status = models.CharField(max_length=20, choices=Status, default=Status.DRAFT)
    is_double_blind = models.BooleanField()
    # As last sent. They change only with a round, so that a draft of a revision stays private.
    record = RecordField(default=Record)
    author_addresses = ArrayField(models.TextField(), default=list)
    # Known to be among its authors, whatever they call themselves later.
    conflicted = models.ManyToManyField(User, related_name="+")
    deposit = models.ForeignKey(Request, models.SET_NULL, null=True, related_name="+")
    changed_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.record.title or str(_("Untitled"))

    def get_absolute_url(self) -> str:
        return f"/review/papers/{self.pk}/"


class Round(models.Model):
    """One version of a paper, and the decision on it. Until it is sent it is its author's draft."""

    paper = models.ForeignKey(Paper, models.CASCADE, related_name="rounds")
    number = models.PositiveIntegerField()
    record = RecordField(default=Record)
    author_addresses = ArrayField(models.TextField(), default=list)
    response = models.TextField(blank=True)  # to the reviews of the round before
    elsewhere = models.TextField(blank=True)  # the address of its record in another archive
    typed = models.JSONField(default=dict)  # the form's values, while they are not valid
    deadline = models.DateField(null=True)
    reminded_on = models.DateField(default=timezone.localdate)
    sent_at = models.DateTimeField(null=True)
    decision = models.CharField(max_length=20, choices=Paper.Status, blank=True)
    letter = models.TextField(blank=True)

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["paper", "number"], name="rounds_are_numbered")
        ]

    def __str__(self) -> str:
        return f"{self.paper_id}, round {self.number}"
