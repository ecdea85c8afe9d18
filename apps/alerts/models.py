import datetime
import secrets
from urllib.parse import urlencode

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.registry.models import User


def new_code() -> str:
    return secrets.token_hex(6)


def new_secret() -> str:
    return secrets.token_urlsafe(24)


class Topic(models.Model):
    class Mail(models.TextChoices):
        AT_ONCE = "at-once", _("At once")
        DAILY = "daily", _("Once a day")
        WEEKLY = "weekly", _("Once a week")
        NEVER = "never", _("No mail")

    WAITS = {Mail.AT_ONCE: 0, Mail.DAILY: 1, Mail.WEEKLY: 7}  # days

    user = models.ForeignKey(User, models.CASCADE, related_name="topics", db_index=False)
    code = models.TextField(default=new_code)  # its id in PIDS
    label = models.CharField(_("name"), max_length=200)
    pairs = models.JSONField()  # of its Question
    keywords = models.TextField(blank=True)  # as PIDS was given them
    mail = models.CharField(_("mail"), max_length=10, choices=Mail, default=Mail.DAILY)
    secret = models.TextField(default=new_secret, unique=True)  # in its feed's address
    followed_to = models.BigIntegerField(default=0)  # in the change log
    # Documents, as `number_sets`: those that matched when it was saved, and those found since.
    earlier = models.BinaryField(default=b"")
    announced = models.BinaryField(default=b"")
    problem = models.TextField(blank=True)  # why it cannot be asked now
    created_at = models.DateTimeField(default=timezone.now)
    mailed_at = models.DateTimeField(default=timezone.now)
    seen_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "code"], name="one_topic_per_code")]

    def __str__(self) -> str:
        return self.label

    def get_absolute_url(self) -> str:
        return f"/account/topics/{self.pk}/"

    @property
    def query(self) -> str:
        return urlencode(list(map(tuple, self.pairs)))

    @property
    def search_path(self) -> str:
        return f"/search?{self.query}"

    @property
    def feed_path(self) -> str:
        return f"/topics/{self.secret}.atom"

    @property
    def next_mail_at(self) -> datetime.datetime | None:
        days = self.WAITS.get(Topic.Mail(self.mail))
        return None if days is None else self.mailed_at + datetime.timedelta(days=days)


class Find(models.Model):
    """The new matches of one round."""

    topic = models.ForeignKey(Topic, models.CASCADE, related_name="finds")
    at = models.DateTimeField(default=timezone.now)
    documents = ArrayField(models.BigIntegerField())
    awaits_mail = models.BooleanField()

    class Meta:
        indexes = [
            models.Index(fields=["topic"], condition=models.Q(awaits_mail=True), name="unmailed")
        ]

    def __str__(self) -> str:
        return f"{self.topic_id}: {len(self.documents)}"
