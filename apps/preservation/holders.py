"""What is hit when a stored file is."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from apps.libmgt.models import Attachment, Request
from apps.preservation.models import Check
from apps.registry.actors import Actor
from apps.repository.models import Document, Item

_DOCUMENT = "manifestation__view__version__document"


class Holder(NamedTuple):
    words: str
    authority_id: int | None = None  # None if it concerns only the administrators
    path: str = ""

    def __str__(self) -> str:
        return self.words


def holders_of(digests: Collection[str]) -> Iterator[Holder]:
    for sha256 in digests:
        said = _("A file under review, or an import's (%s)") % sha256
        yield from list(_holders(sha256)) or [Holder(said)]


def _holders(sha256: str) -> Iterator[Holder]:
    items = Item.objects.select_related(_DOCUMENT).order_by("pk")
    for note, found in (
        ("", items.filter(file=sha256)),
        (
            f" ({_('a derived copy')})",
            items.filter(file__conversions__results__file=sha256).distinct(),
        ),
    ):
        for item in found:
            document = (version := item.manifestation.view.version).document
            words = f"{document.handle} v{version.number} “{document}”, {item.filename}{note}"
            yield Holder(words, document.authority_id, document.get_absolute_url())
    for each in Request.objects.filter(attachments__file=sha256):
        if each.state == Request.State.DRAFT:  # which is its author's alone
            yield Holder(_("The draft %s") % each.doc_id)
        else:
            yield Holder(f"{each.doc_id} “{each}”", each.authority_id)


def damage_for(actor: Actor) -> QuerySet[Check]:
    damaged = Check.objects.exclude(problem="")
    if actor.is_administrator:
        return damaged
    items = Item.objects.filter(**{f"{_DOCUMENT}__in": Document.objects.managed_by(actor)})
    sent = Attachment.objects.filter(request__in=Request.objects.sent_to(actor))
    return damaged.filter(file__in=items.values("file")) | damaged.filter(
        file__in=sent.values("file")
    )
