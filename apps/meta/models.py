from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.registry.models import User


class Federation(models.Model):
    """There is one row, or none in a library without a federation."""

    setup = models.TextField()  # JSON as text, because jsonb would lose the order of the regions
    revision = models.PositiveIntegerField(default=1)

    class Meta:
        verbose_name = verbose_name_plural = _("federation")
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_federation")]

    def __str__(self) -> str:
        return str(_("Federation"))


class State(models.Model):
    """Of one instance of the federation."""

    class Condition(models.TextChoices):
        UP = "up", _("Up")
        SLOW = "slow", _("Slow")
        HELD = "held", _("Held back")  # it answers, but takes no changes in
        DOWN = "down", _("Down")

    name = models.TextField(primary_key=True)
    service = models.CharField(max_length=20)
    condition = models.CharField(max_length=10, choices=Condition, default=Condition.UP)
    delay = models.FloatField(default=0)  # seconds, while it is slow
    demoted_at = models.DateTimeField(null=True)  # since when it is tried last
    is_master = models.BooleanField(default=False)

    def __str__(self) -> str:
        return self.name

    @property
    def follows(self) -> bool:
        return self.condition in (self.Condition.UP, self.Condition.SLOW)


class Replica(models.Model):
    """A slave's own copy of what its master holds."""

    state = models.OneToOneField(State, models.CASCADE, primary_key=True, related_name="replica")
    entries = models.JSONField(default=dict)
    digest = models.CharField(max_length=64)

    def __str__(self) -> str:
        return self.state_id


class Event(models.Model):
    class Kind(models.TextChoices):
        FAILED = "failed", _("Reported by a service")
        REPORTED = "reported", _("Reported from outside")
        DEMOTED = "demoted", _("Passed over")
        RESTORED = "restored", _("Restored")
        PROMOTED = "promoted", _("Made the master")
        SET = "set", _("Set by an administrator")

    state = models.ForeignKey(State, models.CASCADE, related_name="events")
    kind = models.CharField(max_length=10, choices=Kind)
    at = models.DateTimeField(default=timezone.now)
    user = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    text = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"{self.state_id}: {self.kind}"
