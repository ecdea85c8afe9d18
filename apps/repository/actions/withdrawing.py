from django.dispatch import Signal
from django.utils.translation import gettext as _

from apps.core.errors import Invalid, NotFound
from apps.metadata.identifiers import is_web_address
from apps.metadata.record import Record
from apps.registry.actors import Actor
from apps.repository import changelog
from apps.repository.actions.erasing import release_files
from apps.repository.actions.revising import make_current, revising
from apps.repository.drafts import Withdrawal
from apps.repository.models import Change, Document, Item, Manifestation, Version, View

# Sent with the `ids` of documents, for other apps to erase their copies of the records.
record_erased = Signal()


def withdraw(
    actor: Actor,
    document: Document,
    reason: str,
    *,
    number: int | None = None,
    new_address: str = "",
    delete: bool = False,
    nosave: bool = False,
) -> None:
    """Take one version, by default the current one, from view.

    Its record stays on its page unless `delete` is set, and its files stay in the store unless
    `nosave` is. Either can also be asked of a version that is withdrawn already.
    """
    check_new_address(new_address)
    with revising(actor, document) as log:
        version = document.versions.filter(number=number).first() if number else document.current
        if version is None:
            raise NotFound(_("There is no such version to withdraw."))
        if version.withdrawn_at and not (delete or nosave):
            raise Invalid(_("Version %d is already withdrawn.") % version.number)
        version.withdrawn_at = version.withdrawn_at or log.now
        version.withdrawal_reason = reason or version.withdrawal_reason
        version.new_address = new_address or version.new_address
        if delete:
            _erase_record(document, version)
        if nosave:
            _erase_files(version)
        version.save()
        versions = document.versions.order_by("number")
        make_current(document, versions.filter(withdrawn_at=None).last())
        if document.current is None:
            document.title = versions.latest("number").record.title
        log.add(document.pk, Change.Kind.WITHDRAWN, reason)


def reinstate(actor: Actor, document: Document, number: int) -> None:
    """Show a withdrawn version again, unless its record was deleted."""
    with revising(actor, document) as log:
        version = document.versions.get(number=number)
        if version.withdrawn_at and version.record.title:
            version.withdrawn_at, version.withdrawal_reason, version.new_address = None, "", ""
            version.save()
            make_current(document, document.versions.filter(withdrawn_at=None).latest("number"))
            log.add(document.pk, Change.Kind.PUBLISHED)


def carry_out(actor: Actor, document: Document, withdrawal: Withdrawal) -> None:
    """Withdraw the version that it names, or every one that it would change."""
    with changelog.writing(actor):
        versions = document.versions.order_by("number")
        if not (withdrawal.delete or withdrawal.nosave):
            versions = versions.filter(withdrawn_at=None)
        numbers = [withdrawal.number] if withdrawal.number else [each.number for each in versions]
        if not numbers:
            raise Invalid(_("Every version is already withdrawn."))
        for number in reversed(numbers):  # a later one may refer to an earlier one's files
            withdraw(
                actor,
                document,
                withdrawal.reason,
                number=number,
                new_address=withdrawal.new_address,
                delete=withdrawal.delete,
                nosave=withdrawal.nosave,
            )


def check_new_address(address: str) -> None:
    if address and not is_web_address(address):
        raise Invalid(_("The new address must begin with http:// or https://."))


def _erase_record(document: Document, version: Version) -> None:
    version.record = Record()
    version.save()
    version.originals.all().delete()
    version.views.update(record=None, display="")
    document.changes.filter(at__gte=version.created_at).update(replaced_record=None)
    record_erased.send(Document, ids=[document.pk])


def _erase_files(version: Version) -> None:
    """But not those of a view that a published version refers to: it shares them."""
    references = View.objects.filter(refers_to__version=version, version__withdrawn_at=None)
    shared = [
        f"{path};"
        for path in references.exclude(version=version).values_list("refers_to__path", flat=True)
    ]
    own = [view for view in version.views.all() if not f"{view.path};".startswith(tuple(shared))]
    items = Item.objects.filter(manifestation__view__in=own)
    digests = list(items.values_list("file", flat=True))
    items.delete()
    Manifestation.objects.filter(view__in=own).delete()
    release_files(digests)
