from django.utils.translation import gettext as _

from apps.core.errors import Invalid, NotFound
from apps.metadata.record import Record
from apps.registry.actors import Actor
from apps.repository.actions.revising import make_current, revising
from apps.repository.models import Change, Document, Version


def withdraw(
    actor: Actor,
    document: Document,
    reason: str,
    *,
    number: int | None = None,
    delete: bool = False,
) -> None:
    """Take one version, by default the current one, from view. Its files stay in the store.

    Its record stays on its page unless `delete` is set.
    """
    with revising(actor, document) as log:
        version = document.versions.filter(number=number).first() if number else document.current
        if version is None:
            raise NotFound(_("There is no such version to withdraw."))
        if version.withdrawn_at and not delete:
            raise Invalid(_("Version %d is already withdrawn.") % version.number)
        version.withdrawn_at = version.withdrawn_at or log.now
        version.withdrawal_reason = reason
        if delete:
            _erase_record(document, version)
        version.save()
        versions = document.versions.order_by("number")
        make_current(document, versions.filter(withdrawn_at=None).last())
        if document.current is None:
            document.title = versions.latest("number").record.title
        log.add(document.pk, Change.Kind.WITHDRAWN, reason)


def _erase_record(document: Document, version: Version) -> None:
    version.record = Record()
    version.originals.all().delete()
    document.changes.filter(at__gte=version.created_at).update(replaced_record=None)
