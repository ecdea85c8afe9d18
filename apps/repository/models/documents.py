from typing import Self

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from apps.registry.actors import Actor
from apps.registry.models import Authority, User
from apps.repository import handles
from apps.repository.access import PUBLIC, readable_by
from apps.repository.models.fields import RecordField
from apps.repository.models.guarded import Guarded
from apps.repository.models.sets import Membership, Set


class DocumentQuerySet(models.QuerySet["Document"]):
    def published(self) -> Self:
        return self.filter(current__isnull=False)

    def visible_to(self, actor: Actor) -> Self:
        return self.filter(readable_by(actor))

    def managed_by(self, actor: Actor) -> Self:
        return self if actor.is_administrator else self.filter(authority_id__in=actor.librarian_of)

    def ever_public(self) -> Self:
        return self.filter(datestamp__isnull=False)

    def with_handle(self, handle: str) -> Self:
        return self.filter(key=handle.lower()) if handles.is_handle(handle) else self.none()

    def in_set(self, spec: str) -> Self:
        """In the set or in one below it."""
        sets = list(Set.objects.at_or_below(spec).values_list("pk", flat=True))
        members = Membership.objects.filter(document=models.OuterRef("pk"), set_id__in=sets)
        return self.filter(models.Exists(members))


class Document(Guarded):
    """Never deleted: its handle and its OAI header outlast its content."""

    authority = models.ForeignKey(
        Authority, models.PROTECT, related_name="documents", verbose_name=_("authority")
    )
    handle = models.TextField(_("handle"))
    key = models.TextField(db_collation="C")  # the handle in lower case
    # The latest version that is not withdrawn, and its title for lists.
    current = models.ForeignKey(
        "Version", models.PROTECT, null=True, related_name="+", db_index=False
    )
    title = models.TextField(_("title"))
    owner = models.ForeignKey(User, models.SET_NULL, null=True, related_name="documents")
    sets = models.ManyToManyField(Set, through=Membership, related_name="documents")
    revision = models.PositiveIntegerField(default=1)
    modified_at = models.DateTimeField(_("changed"))
    # When it last changed in the public's eyes; null if it has never been public.
    datestamp = models.DateTimeField(null=True)

    objects = DocumentQuerySet.as_manager()

    class Meta:
        verbose_name = _("document")
        verbose_name_plural = _("documents")
        constraints = [models.UniqueConstraint(fields=["key"], name="handle_in_any_case")]
        indexes = [
            models.Index(fields=["datestamp", "id"], name="document_by_datestamp"),
            models.Index(
                fields=["opens_on"], condition=Q(opens_on__isnull=False), name="document_embargoes"
            ),
        ]

    def __str__(self) -> str:
        return self.title or self.handle

    def get_absolute_url(self) -> str:
        return handles.page_path(self.handle)

    @property
    def is_public(self) -> bool:
        return self.current_id is not None and PUBLIC in self.readers


class Version(models.Model):
    document = models.ForeignKey(Document, models.PROTECT, related_name="versions", db_index=False)
    number = models.PositiveIntegerField()
    record = RecordField()
    comment = models.TextField(blank=True)
    created_at = models.DateTimeField()
    withdrawn_at = models.DateTimeField(null=True)
    withdrawal_reason = models.TextField(blank=True)
    new_address = models.TextField(blank=True)  # where a withdrawn version can now be found

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["document", "number"], name="versions_are_numbered")
        ]

    def __str__(self) -> str:
        return f"{self.document.handle}, version {self.number}"


class Original(models.Model):
    """The bytes in which a version's record, or a correction of it, was submitted."""

    version = models.ForeignKey(Version, models.PROTECT, related_name="originals")
    content_type = models.TextField()
    content = models.BinaryField()

    def __str__(self) -> str:
        return f"{self.version} as {self.content_type}"


class Rendition(models.Model):
    """The current record, ready to serve in one format. A missing one is written when asked for."""

    document = models.ForeignKey(
        Document, models.CASCADE, related_name="renditions", db_index=False
    )
    format = models.TextField()
    elements = models.TextField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["document", "format"], name="one_rendition_per_format")
        ]

    def __str__(self) -> str:
        return f"{self.document.handle} in {self.format}"
