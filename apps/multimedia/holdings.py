"""What MDS calls a document: a deposit, or what has been published, with a recording in it."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from django.db.models import Exists, OuterRef, Q

from apps.core.errors import Conflict, NotFound
from apps.libmgt import actions as libmgt
from apps.libmgt.models import Request
from apps.meta.routing import authorities_served, must_serve
from apps.meta.services import Kind
from apps.registry.actors import Actor
from apps.repository import actions as repository
from apps.repository import changelog
from apps.repository.drafts import Withdrawal
from apps.repository.models import Document, Item, View
from apps.repository.queries.documents import catalogue
from apps.repository.queries.structure import flatten, structure_of

STATUSES = {Request.State.DRAFT: "uploading", Request.State.WAITING: "pending"}


class Listed(NamedTuple):
    documentid: str
    name: str
    size: int
    status: str
    handle: str = ""


def id_of(deposit: Request) -> str:
    return f"D{deposit.pk}"


def find(actor: Actor, documentid: str) -> Request | Document:
    """`D` and a deposit's number, or `P` and that of a document which came by no deposit."""
    match = re.fullmatch(r"([DP])([0-9]{1,17})", documentid.strip().upper())
    pk, found = int(match[2]) if match else 0, None
    if match and match[1] == "D":
        new = Request.objects.filter(pk=pk, kind=Request.Kind.DOCUMENT).exclude(
            state=Request.State.DELETED
        )
        found = (
            new.visible_to(actor).filter(document=None).first()
            or catalogue(actor).filter(requests__in=new).first()
        )
    if (
        found := found or catalogue(actor).filter(pk=pk if match and match[1] == "P" else 0).first()
    ) is None:
        raise NotFound("Document id is not valid.")
    must_serve(Kind.MDS, found.authority.name)
    return found


def references_to(document: Document) -> int:
    references = View.objects.filter(
        refers_to__version__document=document, version__withdrawn_at=None
    )
    return references.exclude(version__document=document).count()


def withdraw(actor: Actor, found: Request | Document) -> None:
    """Its files are erased. A published one keeps its record, marked as withdrawn."""
    reason = "Withdrawn from multimedia storage."
    if isinstance(found, Request):
        libmgt.reject(actor, found, reason, delete=True)
        return
    actor.must_manage(found.authority_id)
    with changelog.writing(actor):
        if references_to(found):
            raise Conflict(
                "Document reference counter is not zero. Withdraw what refers to it first."
            )
        repository.carry_out(actor, found, Withdrawal(reason, nosave=True))


def listed(actor: Actor) -> Iterator[Listed]:
    here = Q(authority__in=authorities_served(Kind.MDS))
    is_media = Q(shipment__isnull=False) | Q(attachments__file__recording__isnull=False)
    new = Request.objects.filter(here, kind=Request.Kind.DOCUMENT)
    deposits = (
        new.visible_to(actor).filter(is_media, document=None).exclude(state=Request.State.DELETED)
    )
    for each in deposits.distinct().order_by("pk").iterator():
        uploads, status = each.draft.uploads, STATUSES.get(Request.State(each.state), each.state)
        yield Listed(
            id_of(each),
            uploads[0].filename if uploads else each.title,
            sum(u.size for u in uploads),
            status,
        )
    items = Item.objects.filter(
        manifestation__view__version=OuterRef("current"), file__recording__isnull=False
    )
    came_by = dict(new.exclude(document=None).values_list("document", "pk"))
    shipped = new.filter(document=OuterRef("pk"), shipment__isnull=False)
    for document in (
        catalogue(actor)
        .filter(here, Exists(items) | Exists(shipped))
        .select_related("current")
        .order_by("pk")
    ):
        parts = flatten(structure_of(actor, document, document.current)) if document.current else ()
        if uploads := [u for part in parts for held in part.deposited for u in held.files]:
            documentid = f"D{came_by[document.pk]}" if document.pk in came_by else f"P{document.pk}"
            yield Listed(
                documentid,
                uploads[0].filename,
                sum(u.size for u in uploads),
                "approved",
                document.handle,
            )
