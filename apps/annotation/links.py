"""Finding what a link names, among the things that its author may know of."""

import re
from urllib.parse import unquote, urlsplit

from django.conf import settings
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from apps.annotation.models import Annotation, Link
from apps.annotation.notes import MAX_ADDRESS, MAX_KEYWORD, Pointer
from apps.core.errors import Invalid
from apps.metadata.identifiers import bare_doi, is_web_address
from apps.metadata.text import clean_line
from apps.registry.actors import Actor
from apps.repository.models import Document

_HANDLE = re.compile(r"([\w.-]+/[\w.-]+)([/#?]\S*)?", re.ASCII)
_OWN_PAGE = re.compile(r"/documents/([^/]+/[^/]+)/.*|/annotations/(ann-\w+)/")


def links_open_to(actor: Actor) -> QuerySet[Link]:
    return Link.objects.filter(
        ~Q(address="")
        | Q(document__in=Document.objects.visible_to(actor))
        | Q(other__in=Annotation.objects.visible_to(actor))
    )


def link_for(actor: Actor, pointer: Pointer) -> Link:
    relation, value = clean_line(pointer.relation), clean_line(pointer.value)
    if not 0 < len(relation) <= MAX_KEYWORD or len(value) > MAX_ADDRESS:
        raise Invalid(_("A link needs a short type, and a handle or an address."))
    if link := _inside(actor, value):
        link.relation = relation
        return link
    if is_web_address(value):
        return Link(relation=relation, address=value)
    if doi := bare_doi(value):
        return Link(relation=relation, address=f"https://doi.org/{doi}")
    raise Invalid(_("'%s' is neither a handle in this library, a DOI nor a web address.") % value)


def _inside(actor: Actor, value: str) -> Link | None:
    documents, annotations = (
        Document.objects.visible_to(actor),
        Annotation.objects.visible_to(actor),
    )
    if page := _own_page(value):
        handle, rest, annotations = page[1] or "", "", annotations.filter(name=page[2] or "")
    elif match := _HANDLE.fullmatch(value):
        handle, rest, annotations = match[1], match[2] or "", annotations.with_handle(match[1])
    else:
        return None
    if document := documents.with_handle(handle).first():
        return Link(document=document, pointer=rest)
    other = annotations.first()
    return Link(other=other) if other else None


def _own_page(value: str) -> re.Match[str] | None:
    """Readers paste addresses rather than handles."""
    try:
        parts = urlsplit(value)
    except ValueError:
        return None
    is_ours = parts.hostname in (*settings.ALLOWED_HOSTS, "localhost")
    return _OWN_PAGE.fullmatch(unquote(parts.path)) if is_ours else None
