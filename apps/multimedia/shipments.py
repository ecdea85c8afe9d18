"""MDS's uploads. Each is an ordinary deposit, whose files arrive at an address of its own."""

import secrets
from collections.abc import Callable
from pathlib import PurePosixPath

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from msgspec import structs

from apps.core.errors import Conflict, Invalid, NotFound
from apps.libmgt import actions as libmgt
from apps.libmgt.actions import transfers
from apps.libmgt.actions.drafting import remove
from apps.libmgt.models import Request
from apps.meta.routing import must_serve
from apps.meta.services import Kind
from apps.metadata.record import Record, Text
from apps.metadata.text import clean_line
from apps.multimedia import running
from apps.multimedia.models import Shipment
from apps.multimedia.queries import faults_in
from apps.registry.actions.tokens import digest_of
from apps.registry.actors import Actor
from apps.registry.models import Authority
from apps.repository.conversion.limits import ToolFailed
from apps.repository.files.naming import is_recording, safe_filename


@transaction.atomic
def begin(actor: Actor, authority: Authority, pathname: str) -> tuple[Shipment, str]:
    """With its userid, which is a credential and so is not kept."""
    must_serve(Kind.MDS, authority.name)
    request, userid = libmgt.begin(actor, authority), f"U{secrets.token_hex(20)}"
    with libmgt.edit(actor, request):
        request.title = safe_filename(pathname)
    return Shipment.objects.create(
        request=request, digest=digest_of(userid), pathname=pathname
    ), userid


def find_shipment(userid: str, actor: Actor | None = None) -> Shipment:
    # The report's replies write the first letter in either case.
    found = Shipment.objects.filter(
        digest=digest_of(userid.strip().capitalize()), request__state=Request.State.DRAFT
    )
    shipment = (found.filter(request__owner=actor.user_id or 0) if actor else found).first()
    if shipment is None:
        raise NotFound(
            _("There is no such upload, or it has been processed, discarded or abandoned.")
        )
    must_serve(Kind.MDS, shipment.request.authority.name)
    return shipment


def receive(
    actor: Actor,
    shipment: Shipment,
    pathname: str,
    size: int,
    offset: int | None,
    read: Callable[[int], bytes],
) -> int:
    """Returns how much of the file is there. With no `offset`, nothing is read."""
    name, pathname = safe_filename(pathname), clean_line(pathname)
    with transaction.atomic():
        shipment.refresh_from_db(from_queryset=Shipment.objects.select_for_update())
        if shipment.paths.setdefault(name, pathname) != pathname:
            raise Invalid(
                _("'%s' has that name already, and a deposit has no folders.")
                % shipment.paths[name]
            )
        shipment.used_at = timezone.now()
        shipment.save()
    if offset == 0:  # sent afresh, it may differ
        shipment.request.transfers.filter(filename=name).delete()
    transfer = transfers.start(actor, shipment.request, name, size, "mds")
    if offset is not None:
        transfers.add_piece(actor, transfer, offset, read)
    return transfers.received(transfer)


def process(actor: Actor, shipment: Shipment, record: Record | None = None) -> None:
    """Sends it for approval. If it is refused, its files stay, and can be mended."""
    request, header, title = shipment.request, safe_filename(shipment.pathname), ""
    if unfinished := request.transfers.filter(sha256="").first():
        raise Conflict(_("Only part of '%s' has arrived.") % unfinished.filename)
    if header not in (each.filename for each in request.draft.uploads):
        raise Invalid(_("The header file '%s' has not been uploaded.") % shipment.pathname)
    if faults := list(faults_in(request)):
        raise Invalid(" ".join(faults))
    recordings = [each for each in request.draft.uploads if is_recording(each.content_type)]
    for each in recordings:
        try:
            facts = running.probed(each.sha256)
        except ToolFailed as error:
            raise Invalid(f"'{each.filename}': {error}") from error
        title = facts.title if each.filename == header else title
    described = record or request.draft.record
    if not described.title:
        described = structs.replace(described, titles=(Text(title or PurePosixPath(header).stem),))
    with transaction.atomic():
        with libmgt.edit(actor, request):
            request.draft = structs.replace(request.draft, record=described)
        libmgt.send(actor, request)
        Shipment.objects.filter(pk=shipment.pk).update(digest="")


def expire() -> None:
    """But not one that its owner has gone on with on the site."""
    stale = Shipment.objects.filter(used_at__lt=timezone.now() - transfers.KEPT_FOR).exclude(
        digest=""
    )
    with transaction.atomic():
        abandoned = Request.objects.filter(
            shipment__in=stale, state=Request.State.DRAFT, last_form="", submitted_at=None
        )
        for request in abandoned.select_for_update():
            remove(request)
        stale.update(digest="")
