"""Reading annotations. Each comes with only the links and the passage that the actor may see."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from django.db.models import Prefetch, Q, QuerySet
from django.utils.translation import gettext as _

from apps.annotation.links import links_open_to
from apps.annotation.models import Annotation, AnnotationQuerySet, Report
from apps.core.errors import NotFound
from apps.index.analysis import is_stop_word, terms
from apps.meta.routing import authorities_served, current_route, must_serve
from apps.meta.services import Kind
from apps.registry.actors import Actor
from apps.registry.models import Group
from apps.repository.models import Document

MOST_WORDS = 30


class Turn(NamedTuple):
    """An annotation's place in a discussion."""

    annotation: Annotation
    level: int
    is_gap: bool  # only that it was there may be told


def annotations_for(actor: Actor, *, with_gaps: bool = False) -> AnnotationQuerySet:
    found = Annotation.objects.visible_to(actor, with_gaps=with_gaps).as_seen_by(actor)
    if (route := current_route()) and route.is_pinned_to(Kind.HAS):
        found = found.filter(document__authority__in=authorities_served(Kind.HAS))
    links = links_open_to(actor).select_related("document", "other__document")
    open_links: Any = Prefetch("links", links, to_attr="open_links")
    return (
        found.select_related("author", "document", "version", "parent")
        .defer("terms", "quote_terms", "version__record", "parent__terms", "parent__text")
        .prefetch_related(open_links)
    )


def find_annotation(actor: Actor, handle: str) -> Annotation:
    must_serve(Kind.HAS, handle.partition("/")[0])
    found = annotations_for(actor).with_handle(handle).first()
    if found is None:
        raise NotFound(_("There is no annotation %s.") % handle)
    return found


def find_target(actor: Actor, handle: str) -> Document | Annotation:
    """Whatever can be annotated."""
    must_serve(Kind.HAS, handle.partition("/")[0])
    found = Document.objects.visible_to(actor).with_handle(handle).first()
    if target := found or annotations_for(actor).with_handle(handle).first():
        return target
    raise NotFound(_("There is no document or annotation %s.") % handle)


def discussion(actor: Actor, tops: Sequence[Annotation]) -> list[Turn]:
    """These with all their replies, depth first, and older replies before newer."""
    if not tops:
        return []
    roots = {each.root_id or each.pk for each in tops}
    replies = defaultdict(list)
    for each in annotations_for(actor, with_gaps=True).filter(root__in=roots).order_by("-pk"):
        replies[each.parent_id].append(each)
    turns, waiting = [], [(each, 0) for each in reversed(tops)]
    while waiting:
        annotation, level = waiting.pop()
        turns.append(Turn(annotation, level, _is_gap(actor, annotation)))
        waiting += [(each, level + 1) for each in replies[annotation.pk]]
    return list(_without_idle_gaps(turns))[::-1]


def discussion_of(actor: Actor, target: Document | Annotation) -> list[Turn]:
    """All that is below it, oldest first."""
    if isinstance(target, Document):
        return discussion(actor, list(threads_on(actor, target).order_by("pk")))
    return [turn._replace(level=turn.level - 1) for turn in discussion(actor, [target])[1:]]


def _is_gap(actor: Actor, annotation: Annotation) -> bool:
    if annotation.state == Annotation.State.REMOVED:
        return actor.user_id is None or annotation.author_id != actor.user_id
    return annotation.state == Annotation.State.DELETED


def _without_idle_gaps(turns: list[Turn]) -> Iterator[Turn]:
    """Backwards. A gap is kept only to hold the replies below it."""
    next_level = 0
    for turn in reversed(turns):
        if not turn.is_gap or next_level > turn.level:
            next_level = turn.level
            yield turn


def must_be_served(document: Document) -> None:
    must_serve(Kind.HAS, document.handle.partition("/")[0])


def threads_on(actor: Actor, document: Document) -> AnnotationQuerySet:
    """The first annotation of each discussion in which there is something to see."""
    must_be_served(document)
    here = Q(document=document, version__isnull=False)
    seen = Annotation.objects.visible_to(actor).filter(here)
    is_alive = Q(pk__in=seen.values("pk")) | Q(pk__in=seen.exclude(root=None).values("root"))
    return annotations_for(actor, with_gaps=True).filter(here, is_alive, parent=None)


def linking_to(actor: Actor, target: Document | Annotation) -> AnnotationQuerySet:
    links = links_open_to(actor).filter(
        Q(document=target) if isinstance(target, Document) else Q(other=target)
    )
    return annotations_for(actor).filter(pk__in=links.values("annotation"))


def having_words(annotations: AnnotationQuerySet, text: str) -> AnnotationQuerySet:
    """Every word, stemmed and without accents as in the catalogue."""
    words = text.split()[:MOST_WORDS]
    telling = [each for each in words if not is_stop_word(each)] or words
    wanted = dict.fromkeys(term for word in telling for term in terms(word[:100]))
    for term in list(wanted)[:MOST_WORDS]:
        quoted = Q(quote_terms__contains=[term], may_quote=True)
        annotations = annotations.filter(Q(terms__contains=[term]) | quoted)
    return annotations if wanted else annotations.none()


def group_names(actor: Actor, annotations: Iterable[Annotation]) -> dict[int, str]:
    """Of the groups that may read these, those that the actor may know of."""
    ids = {pk for each in annotations for pk in each.group_ids}
    return dict(Group.objects.visible_to(actor).filter(pk__in=ids).values_list("pk", "name"))


def reports_for(actor: Actor) -> QuerySet[Report]:
    return Report.objects.filter(annotation__document__in=Document.objects.managed_by(actor))
