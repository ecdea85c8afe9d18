"""Finding documents and their versions."""

from django.utils.translation import gettext as _

from apps.core.errors import NotFound
from apps.meta.routing import must_serve
from apps.meta.services import Kind
from apps.registry.actors import Actor
from apps.repository.models import Document, Version
from apps.repository.models.documents import DocumentQuerySet


def find_document(actor: Actor, handle: str) -> Document:
    """Withdrawn or not. One that the actor may not read is as absent as one that never was."""
    must_serve(Kind.REPOSITORY, handle.partition("/")[0])
    documents = Document.objects.visible_to(actor).with_handle(handle)
    document = documents.select_related("authority", "current").first()
    if document is None:
        raise NotFound(_("There is no document %s.") % handle)
    return document


def find_version(document: Document, number: int | None = None) -> Version:
    """By default the current version or, if all are withdrawn, the last."""
    if number is None:
        found = document.current or document.versions.latest("number")
        found.document = document  # or asking for it would cost a query
        return found
    version = document.versions.filter(number=number).first()
    if version is None:
        problem = {"handle": document.handle, "number": number}
        raise NotFound(_("%(handle)s has no version %(number)d.") % problem)
    return version


def catalogue(actor: Actor) -> DocumentQuerySet:
    """The published documents that the actor may read."""
    return Document.objects.published().visible_to(actor)
