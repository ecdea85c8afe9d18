import secrets
from typing import Self

from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import GinIndex
from django.db import models
from django.db.models import Exists, OuterRef, Q, Value
from django.db.models.functions import Concat
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.annotation.kinds import RELATIONS, Kind
from apps.metadata.times import Interval
from apps.registry.actors import Actor
from apps.registry.models import User
from apps.registry.sessions import ServiceSession
from apps.repository import access
from apps.repository.models import Document, Version, View
from apps.repository.models.structure import PATH_SEPARATOR


def _closed_views(actor: Actor, *, to_quote: bool = False) -> models.QuerySet[View]:
    """Those at or above an annotation's part that are closed to the actor.

    A passage may come from any view below it too, and from none that may not be downloaded.
    """
    ending, text = Value(PATH_SEPARATOR), models.TextField()
    views = View.objects.filter(version=OuterRef("version")).alias(
        own=Concat("path", ending, output_field=text),
        part=Concat(OuterRef("part"), ending, output_field=text),
    )
    in_line, is_closed = Q(part__startswith=models.F("own")), ~_opens(actor)
    if to_quote:
        in_line |= Q(own__startswith=models.F("part")) | Q(part=PATH_SEPARATOR)
        is_closed |= Q(downloading=False)
    return views.filter(in_line, is_closed)


def _opens(actor: Actor, field: str = "readers") -> Q:
    return Q(**{f"{field}__overlap": sorted(access.keys_of(actor))})


def _in_custody(actor: Actor) -> Q:
    if actor.is_administrator:
        return Q(document__isnull=False)
    return Q(document__authority__in=actor.librarian_of) | Q(document__owner=actor.user_id or 0)


def _reaches(actor: Actor) -> Q:
    """The actor may read what it is written on."""
    is_open = _opens(actor, "document__readers") & ~Q(Exists(_closed_views(actor)))
    return Q(version__isnull=False) & (_in_custody(actor) | is_open)


class AnnotationQuerySet(models.QuerySet["Annotation"]):
    def visible_to(self, actor: Actor, *, with_gaps: bool = False) -> Self:
        """Being a librarian opens no private one. A gap is where one was deleted or removed."""
        is_own, is_shared = Q(author=actor.user_id or 0), _opens(actor) & _reaches(actor)
        if with_gaps:
            return self.filter(is_own | is_shared)
        is_own &= ~Q(state=Annotation.State.DELETED)
        return self.filter(is_own | is_shared & Q(state=Annotation.State.SHOWN))

    def as_seen_by(self, actor: Actor) -> Self:
        """With `is_in_reach` and `may_quote`. Its author alone can see one that is out of reach."""
        may_quote = Q(author=actor.user_id or 0) | _in_custody(actor)
        may_quote |= ~Q(Exists(_closed_views(actor, to_quote=True)))
        return self.annotate(
            is_in_reach=models.Case(models.When(_reaches(actor), True), default=False),
            may_quote=models.Case(models.When(may_quote, True), default=False),
        )

    def with_handle(self, handle: str) -> Self:
        authority, __, name = handle.partition("/")
        return self.filter(name=name.lower(), document__authority__name__iexact=authority)

    def concerning(self, document: Document) -> Self:
        """Written on it, or linking to it."""
        linking = Link.objects.filter(document=document).values("annotation")
        on_it = Annotation.objects.filter(document=document, version__isnull=False).values("pk")
        return self.filter(pk__in=on_it.union(linking))


def new_name() -> str:
    """Random, so that it tells nothing of private ones, and no document has it."""
    return f"ann-{secrets.token_hex(6)}"


class Annotation(models.Model):
    """A deleted one keeps its row, for its replies and for harvesters."""

    class State(models.TextChoices):
        SHOWN = "shown"
        REMOVED = "removed"  # by a librarian. Its author still sees it.
        DELETED = "deleted"

    name = models.TextField(unique=True, default=new_name)
    author = models.ForeignKey(User, models.SET_NULL, null=True, related_name="annotations")
    state = models.CharField(max_length=10, choices=State, default=State.SHOWN)
    readers = ArrayField(models.TextField(), default=list)  # as in the access policy
    project_ids = ArrayField(models.BigIntegerField(), default=list)  # groups that HAS called so

    document = models.ForeignKey(Document, models.PROTECT, related_name="annotations")
    version = models.ForeignKey(Version, models.PROTECT, null=True, related_name="+")  # till erased
    part = models.TextField(blank=True)  # a view's path
    page = models.PositiveIntegerField(null=True)
    starts_at = models.FloatField(null=True)  # in a recording, in seconds
    ends_at = models.FloatField(null=True)
    quote = models.TextField(blank=True)
    parent = models.ForeignKey("self", models.PROTECT, null=True, related_name="replies")
    root = models.ForeignKey("self", models.PROTECT, null=True, related_name="thread")

    kind = models.CharField(max_length=30, choices=Kind)
    text = models.TextField(blank=True)
    subjects = ArrayField(models.TextField(), default=list)
    programs = ArrayField(models.TextField(), default=list)
    # Its search terms. The passage has readers of its own.
    terms = ArrayField(models.TextField(), default=list)
    quote_terms = ArrayField(models.TextField(), default=list)

    revision = models.PositiveIntegerField(default=1)
    created_at = models.DateTimeField()
    edited_at = models.DateTimeField(null=True)
    changed_at = models.DateTimeField()
    was_public = models.BooleanField(default=False)

    objects = AnnotationQuerySet.as_manager()
    is_in_reach: bool
    may_quote: bool
    open_links: list["Link"]

    class Meta:
        indexes = [GinIndex(fields=["terms", "quote_terms"], name="annotation_by_term")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return f"/annotations/{self.name}/"

    @property
    def handle(self) -> str:
        return f"{self.document.handle.partition('/')[0]}/{self.name}"

    @property
    def target_handle(self) -> str:
        authority = self.document.handle.partition("/")[0]
        return f"{authority}/{self.parent.name}" if self.parent else self.document.handle

    @property
    def interval(self) -> Interval | None:
        return None if self.starts_at is None else Interval(self.starts_at, self.ends_at)

    @property
    def open_quote(self) -> str:
        return self.quote if self.may_quote else ""

    @property
    def is_public(self) -> bool:
        return access.PUBLIC in self.readers

    @property
    def group_ids(self) -> list[int]:
        return access.Access(tuple(self.readers)).group_ids


class Link(models.Model):
    """To a document or a part of one, to an annotation, or to an address outside."""

    annotation = models.ForeignKey(Annotation, models.CASCADE, related_name="links")
    relation = models.TextField()
    document = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")
    pointer = models.TextField(blank=True)  # what followed the handle: `#page=3`, `/book;chapter1`
    other = models.ForeignKey(Annotation, models.PROTECT, null=True, related_name="+")
    address = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.relation} {self.value}"

    @property
    def value(self) -> str:
        if self.document:
            return self.document.handle + self.pointer
        return self.other.handle if self.other else self.address

    @property
    def relation_in_words(self) -> str:
        return str(RELATIONS.get(self.relation, self.relation))

    @property
    def url(self) -> str:
        target = self.document or self.other
        return target.get_absolute_url() if target else self.address


class Mark(models.Model):
    """An entry among a version's annotations in its Structure: one of ours, or any handle."""

    version = models.ForeignKey(Version, models.PROTECT, related_name="+", db_index=False)
    part = models.TextField(blank=True)
    handle = models.TextField()
    annotation = models.ForeignKey(Annotation, models.CASCADE, null=True, related_name="marks")

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["version", "part", "handle"], name="marked_once")
        ]

    def __str__(self) -> str:
        return self.handle


class Report(models.Model):
    """Of abuse. It shows librarians what the reporter saw, even in a group's discussion."""

    class Outcome(models.TextChoices):
        OPEN = "open", _("Open")
        REMOVED = "removed", _("Annotation removed")
        KEPT = "kept", _("Annotation kept")

    annotation = models.ForeignKey(Annotation, models.CASCADE, related_name="reports")
    reporter = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    reason = models.TextField(_("reason"))
    seen = models.TextField(_("annotation"))
    created_at = models.DateTimeField(_("reported"), default=timezone.now)
    outcome = models.CharField(_("outcome"), max_length=10, choices=Outcome, default=Outcome.OPEN)
    decided_by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")

    class Meta:
        verbose_name = _("report of abuse")
        verbose_name_plural = _("reports of abuse")

    def __str__(self) -> str:
        return self.reason[:60]


class Session(ServiceSession):
    PREFIX = "HAS"

    group_ids = ArrayField(models.BigIntegerField(), null=True)  # if it is narrowed to these
