"""Adding formats and mapping tables. Nothing is saved that the others do not fit with."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from apps.core.errors import Invalid
from apps.core.locks import Lock, lock_until_commit
from apps.core.saving import save_valid
from apps.metadata.formats.added import Link, check_link
from apps.metadata.formats.catalogue import BY_NAME, BY_PREFIX, OTHER_SOURCES
from apps.metadata.formats.exports import ALIASES, EXPORTS
from apps.registry.actors import Actor
from apps.repository.models import MappingTable, MetadataFormat
from apps.repository.queries.formats import library_formats

_RESERVED = {*BY_NAME, *BY_PREFIX, *OTHER_SOURCES, *ALIASES, *(each.name for each in EXPORTS)}


def save_format(actor: Actor, added: MetadataFormat) -> None:
    with _fitting(actor):
        if added.name.lower() in _RESERVED:
            raise Invalid(_("The name '%s' is that of a built-in format.") % added.name)
        if added.namespace == "http://www.openarchives.org/OAI/2.0/":
            raise Invalid(_("A record cannot be in OAI-PMH’s own namespace."))
        before = MetadataFormat.objects.filter(pk=added.pk).first()
        if before and before.name != added.name:
            raise Invalid(_("Harvesters know a format by its name, which cannot be changed."))
        save_valid(added)


def save_table(actor: Actor, table: MappingTable) -> None:
    with _fitting(actor):
        save_valid(table)
        check_link(Link(table.source, table.target, table.table), library_formats())


def delete_format(actor: Actor, added: MetadataFormat) -> None:
    with _fitting(actor):
        if table := MappingTable.objects.filter(
            Q(source=added.name) | Q(target=added.name)
        ).first():
            raise Invalid(_("The table %s uses this format. Delete that first.") % table)
        added.delete()


def delete_table(actor: Actor, table: MappingTable) -> None:
    with _fitting(actor):
        MappingTable.objects.filter(pk=table.pk).delete()


@contextmanager
def _fitting(actor: Actor) -> Iterator[None]:
    actor.must_administer()
    with transaction.atomic():
        lock_until_commit(Lock.FORMATS)
        try:
            yield
            library_formats()
        except ValueError as error:
            raise Invalid(str(error)) from error
