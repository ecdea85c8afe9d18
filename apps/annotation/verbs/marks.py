"""Annotations in the Repository: its Annotate, and their views in its Structure."""

from collections import defaultdict
from typing import Any

from django.db.models import Q
from django.dispatch import receiver
from lxml import etree

from apps.annotation import actions
from apps.annotation.models import Annotation, Mark
from apps.olp import arguments
from apps.olp.arguments import Argument
from apps.olp.calls import Call
from apps.olp.replies import element
from apps.olp.services import Callers, Reply
from apps.registry.actors import Actor
from apps.registry.features import Feature
from apps.repository.handles import ascii_words
from apps.repository.models import Version
from apps.repository.models.structure import PATH_SEPARATOR
from apps.repository.verbs.service import HANDLE, REPOSITORY, VERSION, VIEW, addressed
from apps.repository.verbs.structure import structure_described

MAX_HANDLE = 300


def _any_handle(given: str) -> str:
    if not (given.isprintable() and 0 < len(given.strip()) <= MAX_HANDLE):
        raise ValueError(f"up to {MAX_HANDLE} printable characters")
    return given.strip()


OPERATION = Argument("op", arguments.one_of("set", "remove"), "`set` or `remove`.")
MARKED = Argument(
    "ann_handle", _any_handle, "An annotation, here or elsewhere.", takes_the_rest=True
)
REPOSITORY.switches["Annotate"] = Feature.ANNOTATIONS.is_on


@REPOSITORY.verb(
    "Annotate",
    "Lists an annotation in the Structure of a version or a view, or takes it out. For its author, "
    "or a librarian. Those written in this library are listed from the start.",
    callers=Callers.ACCOUNTS,
    versions=["1.0", "4.0"],
    fixed=[HANDLE, OPERATION, MARKED],
    optional=[VERSION, VIEW],
    changes=True,
)
def annotate(call: Call) -> Reply:
    actor, document, version = addressed(call)
    change = actions.set_mark if call[OPERATION] == "set" else actions.remove_mark
    change(actor, version, call.get(VIEW) or "", call[MARKED])
    marked = element("annotation", attributes={"handle": call[MARKED]})
    facts = {"handle": document.handle, "version": str(version.number)}
    return [element("document", element(f"annotation_{call[OPERATION]}", marked), attributes=facts)]


@receiver(structure_described)
def _add_views(
    actor: Actor, version: Version, element: etree._Element, view: str | None, **_signal: Any
) -> None:
    if not Feature.ANNOTATIONS.is_on():
        return
    is_open = Q(annotation=None) | Q(annotation__in=Annotation.objects.visible_to(actor))
    handles = defaultdict(list)
    for mark in Mark.objects.filter(is_open, version=version):
        handles[mark.part].append(mark.handle)
    holders = {} if view else {"": element}
    for each in element.iter("view"):
        names = [above.get("name", "") for above in (each, *each.iterancestors("view"))][::-1]
        holders[PATH_SEPARATOR.join([view or names[0], *names[1:]])] = each
    for part in holders.keys() & handles:
        holders[part].append(_view("Annotation", *map(_view_of, handles[part])))


def _view_of(handle: str) -> etree._Element:
    facts = {"name": "ref_annotation", "content-type": "text/xml", "type": "outside", "uri": handle}
    return _view(f"Ann_{ascii_words(handle, '_')}", element("manifestation", attributes=facts))


def _view(name: str, *content: etree._Element) -> etree._Element:
    flags = dict.fromkeys(("downloading", "transcoding", "delivering"), "yes")
    facts = {"name": name, "type": "annotation", "display": "Annotation", **flags}
    return element("view", *content, attributes=facts)
