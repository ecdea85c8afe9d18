"""Giving DOIs. Nothing here waits for DataCite: `sending.py` tells it afterwards."""

from django.conf import settings
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from msgspec import structs

from apps.core.background import nudge
from apps.core.errors import Invalid
from apps.doi.models import Doi
from apps.doi.tasks import send_dois
from apps.metadata.record import Identifier, Record
from apps.registry.actors import Actor
from apps.registry.queries import the_library
from apps.repository import actions as repository
from apps.repository import changelog
from apps.repository.models import Document


def with_reserved(record: Record, deposit: int) -> Record:
    """The record with that deposit's DOI. The caller holds the deposit's lock."""
    return _with(record, _given(record, Doi.objects.filter(reserved_for=deposit), deposit))


def release(deposit: int) -> None:
    Doi.objects.filter(reserved_for=deposit).update(reserved_for=None)


def give(actor: Actor, document: Document) -> str:
    """Again, it gives the same one."""
    actor.must_manage(document.authority_id)
    with changelog.writing(actor):
        document.refresh_from_db()
        if document.current is None or document.authority.is_harvested:
            raise Invalid(_("A withdrawn or harvested document cannot be given a DOI."))
        doi = _given(document.current.record, Doi.objects.filter(document=document))
        Doi.objects.filter(pk=doi.pk).update(document=document)
        repository.correct(actor, document, _with(document.current.record, doi))
    return doi.value


def on_publication(actor: Actor, document: Document, deposit: int) -> None:
    """It takes the one that was reserved for it, unless its author has put another in its place."""
    held = document.current.record.doi.lower() if document.current else ""
    reserved = Doi.objects.filter(reserved_for=deposit).filter(**{"value": held} if held else {})
    is_taken = reserved.update(document=document, reserved_for=None, due_at=timezone.now())
    release(deposit)
    if settings.DATACITE_URL and (is_taken or (not held and the_library().gives_dois)):
        give(actor, document)


def try_again(actor: Actor, dois: QuerySet[Doi]) -> None:
    dois.filter(document__in=Document.objects.managed_by(actor)).update(due_at=timezone.now())
    nudge(send_dois)


def _given(record: Record, own: QuerySet[Doi], deposit: int | None = None) -> Doi:
    if not settings.DATACITE_URL:
        raise Invalid(_("This library gives no DOIs. Its administrator can set that up."))
    doi = own.first() or Doi(reserved_for=deposit)
    if record.doi.lower() not in ("", doi.value):
        raise Invalid(_("It has a DOI already: %s.") % record.doi)
    if not doi.pk:
        doi.save()
    nudge(send_dois)
    return doi


def _with(record: Record, doi: Doi) -> Record:
    own = () if record.doi else (Identifier("doi", doi.value),)
    return structs.replace(record, identifiers=(*own, *record.identifiers))
