"""The documents that a reader has put aside. Nobody else sees them."""

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from apps.community.models import Listed
from apps.core.errors import Invalid, NotAllowed
from apps.registry.actors import Actor
from apps.repository.models import Document
from apps.repository.queries.documents import catalogue

MOST_LISTED = 500  # each takes some hundredths of a second to cite


def entries_of(actor: Actor) -> QuerySet[Listed]:
    return Listed.objects.filter(user=actor.user_id or 0, document__in=catalogue(actor))


def add(actor: Actor, document: Document) -> None:
    if actor.user_id is None:
        raise NotAllowed(_("Sign in to keep a reading list."))
    if entries_of(actor).count() >= MOST_LISTED:
        raise Invalid(_("Your reading list is full, at %d documents.") % MOST_LISTED)
    Listed.objects.get_or_create(user_id=actor.user_id, document=document)


def remove(actor: Actor, handle: str) -> None:
    named = Document.objects.with_handle(handle)
    Listed.objects.filter(user=actor.user_id or 0, document__in=named).delete()
