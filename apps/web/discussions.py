"""Annotations as pages show them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from apps.annotation import queries
from apps.annotation.forms import NoteForm
from apps.annotation.models import Annotation, Link
from apps.annotation.queries import Turn
from apps.core.errors import NotReady
from apps.core.prepared import Given, prepared
from apps.registry.actors import Actor
from apps.repository.models import Document, Version, View

THREADS_SHOWN, LINKS_SHOWN, DEEPEST = 10, 10, 4


class Shown(NamedTuple):
    annotation: Annotation
    depth: int
    is_gap: bool
    audience: str  # nothing if it is public
    part: str
    is_own: bool


def shown(actor: Actor, turns: Sequence[Turn]) -> list[Shown]:
    annotations = [turn.annotation for turn in turns]
    groups = queries.group_names(actor, annotations)
    versions = {each.version_id for each in annotations if each.part and each.is_in_reach}
    parts = {
        (each.version_id, each.path): str(each)
        for each in View.objects.filter(version__in=versions)
    }
    return [
        Shown(
            each,
            min(level, DEEPEST),
            is_gap,
            _audience(each, groups),
            parts.get((each.version_id or 0, each.part), "") if each.is_in_reach else "",
            actor.user_id is not None and each.author_id == actor.user_id,
        )
        for each, level, is_gap in turns
    ]


def unthreaded(actor: Actor, annotations: Sequence[Annotation]) -> list[Shown]:
    return shown(actor, [Turn(each, 0, False) for each in annotations])


def _audience(annotation: Annotation, groups: dict[int, str]) -> str:
    if not annotation.group_ids:
        return "" if annotation.is_public else _("Private")
    names = [groups[pk] for pk in annotation.group_ids if pk in groups]
    return _("Group %s") % ", ".join(names) if names else _("A group")


def on_landing_page(actor: Actor, document: Document, version: Version) -> dict[str, Any]:
    """Who may see what is costly to ask, so it is asked only where there is something to see."""
    try:
        queries.must_be_served(document)
    except NotReady as refusal:  # the page stands without them
        return {"problem": str(refusal)}
    may_write = actor.user_id is not None and not version.withdrawn_at
    found: dict[str, Any] = {"form": NoteForm(None, actor, version=version) if may_write else None}
    if annotated := {pk for (pk,) in _annotated_versions(document.pk)}:
        threads = queries.threads_on(actor, document)
        tops = list(threads.filter(version=version).order_by("-pk")[: THREADS_SHOWN + 1])
        found["turns"] = shown(actor, queries.discussion(actor, tops[:THREADS_SHOWN][::-1]))
        found["has_more"] = len(tops) > THREADS_SHOWN
        if annotated - {version.pk}:
            others = threads.exclude(version=version).order_by("-version__number")
            numbers = others.prefetch_related(None).values_list("version__number", flat=True)
            found["other_versions"] = list(numbers.distinct())
    if _some_link_to(document.pk):
        linking = queries.linking_to(actor, document).exclude(document=document).order_by("-pk")
        found["linking"] = unthreaded(actor, list(linking[:LINKS_SHOWN]))
    return found


@prepared
def _annotated_versions() -> QuerySet[Any, Any]:
    return Annotation.objects.filter(document__id=Given()).values_list("version").distinct()


@prepared
def _some_link_to() -> QuerySet[Any, Any]:
    return Link.objects.filter(document__id=Given()).values_list("pk")[:1]
