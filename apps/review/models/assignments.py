from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from msgspec import Struct

from apps.core.fields import StructField
from apps.registry.models import User
from apps.review.models.papers import Paper, Round
from apps.review.models.venues import Role, Section


class Assignment(models.Model):
    """A role in a section or on a paper. A review is of one round."""

    class State(models.TextChoices):
        INVITED = "invited", _("Invited")
        ACCEPTED = "accepted", _("Accepted")
        DONE = "done", _("Review sent")
        DECLINED = "declined", _("Declined")
        REVOKED = "revoked", _("Revoked")
        LAPSED = "lapsed", _("No longer needed")

    OPEN = (State.INVITED, State.ACCEPTED)
    STANDING = (*OPEN, State.DONE)

    role = models.ForeignKey(Role, models.RESTRICT, related_name="assignments")
    section = models.ForeignKey(Section, models.CASCADE, null=True, related_name="assignments")
    paper = models.ForeignKey(Paper, models.CASCADE, null=True, related_name="assignments")
    round = models.ForeignKey(Round, models.CASCADE, null=True, related_name="assignments")
    user = models.ForeignKey(User, models.SET_NULL, null=True, related_name="assignments")
    # Of someone who had no account.
    name = models.TextField(blank=True)
    email = models.TextField(blank=True)
    state = models.CharField(max_length=10, choices=State, default=State.INVITED)
    invited_by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    deadline = models.DateField(null=True)
    reminded_on = models.DateField(default=timezone.localdate)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return str(self.user or self.name or self.email or _("A deleted account"))

    @property
    def place(self) -> Paper | Section:
        place = self.paper or self.section
        assert place is not None
        return place

    @property
    def addressee(self) -> User:
        return self.user or User(email=self.email, full_name=self.name)

    @property
    def is_overdue(self) -> bool:
        is_awaited = self.state in self.OPEN and self.role.reviews
        return is_awaited and self.deadline is not None and self.deadline < timezone.localdate()


class Answer(Struct, frozen=True):
    """With its question as it was asked, since a form may change. Never rename its fields."""

    question_id: int
    question: str
    value: str
    is_confidential: bool


class AnswersField(StructField[tuple[Answer, ...], tuple[Answer, ...]]):
    struct = tuple[Answer, ...]


class Review(models.Model):
    class Recommendation(models.TextChoices):
        ACCEPT = "accept", _("Accept")
        MINOR = "minor", _("Minor revision")
        MAJOR = "major", _("Major revision")
        REJECT = "reject", _("Reject")

    assignment = models.OneToOneField(Assignment, models.CASCADE, related_name="review")
    recommendation = models.CharField(max_length=10, choices=Recommendation, blank=True)
    answers = AnswersField(default=tuple)
    comments = models.TextField(blank=True)
    confidential = models.TextField(blank=True)  # for the editors alone
    elsewhere = models.TextField(blank=True)  # the address of a review in another archive
    sent_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"Review {self.pk}"
