"""Finding requests, and documents that a request may repeat."""

import difflib
from contextlib import suppress
from dataclasses import dataclass

from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.core.errors import NotAllowed, NotFound
from apps.index.engine import IndexUnavailable
from apps.index.queries import Search, search
from apps.libmgt.models import Request
from apps.meta.routing import authorities_served
from apps.meta.services import Kind
from apps.registry.actions import DEFAULT_AUTHORITY
from apps.registry.actors import Actor
from apps.registry.models import Authority
from apps.registry.queries import authorities_open_to
from apps.repository.handles import page_path
from apps.repository.queries.documents import catalogue

SIMILAR_TITLES = 0.85
MOST_SHOWN = 5


def find_request(actor: Actor, pk: int) -> Request:
    found = (
        Request.objects.visible_to(actor)
        .select_related("authority", "document")
        .filter(pk=pk)
        .first()
    )
    if found is None:
        raise NotFound(_("There is no such deposit, or it is not yours."))
    return found


def likely_authorities(actor: Actor) -> QuerySet[Authority]:
    """Those that name the actor, else the library's own, else all that are open to the actor."""
    choices = authorities_open_to(actor).filter(pk__in=authorities_served(Kind.LIBMGT))
    own = choices.filter(rights__user=actor.user_id).distinct() if actor.user_id else choices.none()
    return own or choices.filter(name=DEFAULT_AUTHORITY) or choices


def likely_authority(actor: Actor) -> Authority:
    if (authority := likely_authorities(actor).first()) is None:
        raise NotAllowed(_("You have no right to deposit yet. Ask the library for it."))
    return authority


@dataclass(frozen=True)
class Duplicate:
    title: str
    url: str
    why: str


def likely_duplicates(actor: Actor, request: Request) -> list[Duplicate]:
    """For the request's librarian, among what that librarian may see."""
    if request.kind != Request.Kind.DOCUMENT:
        return []
    record, digests = request.draft.record, [each.sha256 for each in request.draft.uploads]
    found: dict[str, Duplicate] = {}

    def note(title: str, url: str, why: str) -> None:
        found.setdefault(url, Duplicate(title, url, why))

    # Only their own authorities: elsewhere a match could reveal a closed file.
    holders = (
        catalogue(actor)
        .managed_by(actor)
        .filter(current__views__manifestations__items__file__in=digests)
    )
    for title, handle in holders.values_list("title", "handle")[:MOST_SHOWN]:
        note(title, page_path(handle), _("the same file"))
    with suppress(IndexUnavailable):
        for text in filter(None, (record.doi, record.title)):
            for hit in search(actor, Search(text, limit=MOST_SHOWN)).hits:
                if record.doi and hit.record.doi.lower() == record.doi.lower():
                    note(hit.record.title, hit.path, _("the same DOI"))
                elif _are_alike(hit.record.title, record.title):
                    note(hit.record.title, hit.path, _("a similar title"))
    alike = Q(title__iexact=request.title) | Q(attachments__file__in=digests)
    waiting = Request.objects.sent_to(actor).waiting().exclude(pk=request.pk).filter(alike)
    for other in waiting[:MOST_SHOWN]:
        note(
            other.title, reverse("admin:libmgt_request_change", args=[other.pk]), _("also waiting")
        )
    return list(found.values())


def _are_alike(first: str, second: str) -> bool:
    first, second = first.casefold()[:300], second.casefold()[:300]
    if min(len(first), len(second)) > 20 and (first.startswith(second) or second.startswith(first)):
        return True  # one lacks the subtitle
    return difflib.SequenceMatcher(None, first, second).ratio() >= SIMILAR_TITLES
