from django.db import models
from django.db.models.functions import Lower
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.registry.actors import Actor
from apps.registry.models import User
from apps.registry.sessions import ServiceSession

DRAFT = 0


class ThesaurusQuerySet(models.QuerySet["Thesaurus"]):
    def edited_by(self, actor: Actor) -> "ThesaurusQuerySet":
        if actor.is_administrator:
            return self
        return self.filter(editors=actor.user_id) if actor.is_librarian else self.none()


class Thesaurus(models.Model):
    name = models.SlugField(_("short name"), max_length=60)
    title = models.CharField(_("title"), max_length=300)
    editors = models.ManyToManyField(User, blank=True, related_name="+", verbose_name=_("editors"))
    release = models.PositiveIntegerField(default=0)  # the latest one's number

    objects = ThesaurusQuerySet.as_manager()

    class Meta:
        verbose_name = _("thesaurus")
        verbose_name_plural = _("thesauri")
        constraints = [models.UniqueConstraint(Lower("name"), name="thesaurus_in_any_case")]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return f"/thesauri/{self.name}/"


class Edition(models.Model):
    """The draft, or a release, which never changes."""

    thesaurus = models.ForeignKey(Thesaurus, models.CASCADE, related_name="editions")
    number = models.PositiveIntegerField()
    content = models.TextField()  # a Scheme, as JSON
    digest = models.CharField(max_length=64, db_index=True)  # of the content
    size = models.PositiveIntegerField()  # concepts
    at = models.DateTimeField(default=timezone.now)
    user = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["thesaurus", "number"], name="one_edition")]

    def __str__(self) -> str:
        return f"{self.thesaurus_id}: {self.number}"


class Session(ServiceSession):
    """Of MTS, whose verbs all work on the session's thesaurus and language."""

    PREFIX = "MTS"

    thesaurus = models.ForeignKey(Thesaurus, models.CASCADE, related_name="+")
    language = models.TextField()
