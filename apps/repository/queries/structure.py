"""A version's tree of views, as one actor may see it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.db.models import Prefetch, QuerySet
from django.utils.translation import gettext as _

from apps.core.errors import NotAllowed, NotFound
from apps.core.prepared import Given, prepared
from apps.registry.actors import Actor
from apps.repository import access
from apps.repository.drafts import (
    DraftManifestation,
    DraftView,
    Reference,
    Upload,
    ViewKind,
)
from apps.repository.models import Document, Item, Manifestation, Version, View
from apps.repository.queries.derived import Derivations
from apps.repository.queries.page_ranges import views_with_pages_in


@dataclass(frozen=True)
class Part:
    """A view. If it is not `readable`, doors may say that it exists and when it opens, no more."""

    view: View
    readable: bool
    downloadable: bool = False
    may_be_passed_on: bool = False
    deposited: list[DraftManifestation] = field(default_factory=list)
    derived: list[DraftManifestation] = field(default_factory=list)
    awaited: list[str] = field(default_factory=list)  # names of those still being made
    parts: list["Part"] = field(default_factory=list)
    target: View | None = None  # of a reference, if the actor may know of it

    @property
    def manifestations(self) -> list[DraftManifestation]:
        return self.deposited + self.derived


def structure_of(actor: Actor, document: Document, version: Version) -> list[Part]:
    """The top-level views. A withdrawn version keeps its views, but yields no file."""
    if not _some_view_of(version.pk):  # as with most records that were imported or harvested
        return []
    children = _children(version)
    by_id = {view.pk: view for views in children.values() for view in views}
    derivations = Derivations([each for view in by_id.values() for each in _deposited(view)])
    is_custodian = access.is_custodian(actor, document)

    def part(view: View, above: Sequence[View]) -> Part:
        if not access.may_read(actor, document, view.readers):
            return Part(view, readable=False)
        line = [*above, view]
        deposited = _deposited(view)
        digests = {upload.sha256 for each in deposited for upload in each.files}
        may_download = is_custodian or all(
            each.downloading and access.may_read(actor, document, each.readers)
            for each in (*line, *views_with_pages_in(view, digests, by_id))
        )
        derived, awaited = derivations.of(deposited if all(v.transcoding for v in line) else [])
        target = view.refers_to if view.refers_to and may_know(actor, view.refers_to) else None
        return Part(
            view,
            readable=True,
            downloadable=may_download and version.withdrawn_at is None,
            may_be_passed_on=all(each.delivering for each in line),
            deposited=deposited,
            derived=derived,
            awaited=awaited,
            parts=[part(child, line) for child in children[view.pk]],
            target=target,
        )

    return [part(view, []) for view in children[None]]


def draft_views_of(version: Version) -> tuple[DraftView, ...]:
    """The whole tree, as the start of a new version. For the document's custodians alone."""
    children = _children(version)

    def draft(view: View) -> DraftView:
        return DraftView(
            view.name,
            ViewKind(view.kind),
            view.display,
            view.access,
            view.downloading,
            view.transcoding,
            view.delivering,
            view.first_page,
            view.last_page,
            tuple(_deposited(view)),
            tuple(map(draft, children[view.pk])),
            view.record,
            _reference_to(view.refers_to) if view.refers_to else None,
            view.cut_from,
            view.starts_at,
            view.ends_at,
        )

    return tuple(map(draft, children[None]))


def _reference_to(view: View) -> Reference:
    return Reference(view.version.document.handle, view.version.number, view.path)


def file_access_of(version: Version) -> access.Access:
    """What new files get unless they are told otherwise: nothing wider than the old ones had."""
    return access.strictest(view.access for view in version.views.all())


def _children(version: Version) -> dict[int | None, list[View]]:
    views = version.views.select_related("refers_to__version__document").prefetch_related(
        "manifestations",
        Prefetch("manifestations__items", Item.objects.select_related("file")),
    )
    children = defaultdict(list)
    for view in views.order_by("position"):
        children[view.parent_id].append(view)
    return children


def _deposited(view: View) -> list[DraftManifestation]:
    def files(held: Manifestation) -> tuple[Upload, ...]:
        items = held.items.all()
        return tuple(Upload(i.file_id, i.filename, held.content_type, i.file.size) for i in items)

    return [
        DraftManifestation(m.name, m.content_type, m.display, files(m), m.multiple, m.uri)
        for m in view.manifestations.all()
    ]


def may_know(actor: Actor, view: View) -> bool:
    """Whether the actor may read the view, its document, and every view above it."""
    document = view.version.document
    if not all(access.may_read(actor, document, each.readers) for each in (document, view)):
        return False
    return view.parent is None or may_know(actor, view.parent)


def flatten(parts: list[Part]) -> Iterator[Part]:
    for part in parts:
        yield part
        yield from flatten(part.parts)


def find_part(actor: Actor, document: Document, version: Version, path: str) -> Part:
    for part in flatten(structure_of(actor, document, version)):
        if part.view.path == path and part.readable:
            return part
    raise NotFound(
        _("%(handle)s has no view '%(view)s'.") % {"handle": document.handle, "view": path}
    )


def find_content(actor: Actor, document: Document, version: Version, path: str) -> Part:
    """The view from which files may be sent. A reference leads to its target's own rules."""
    part = find_part(actor, document, version, path)
    _must_be_downloadable(part, version)
    if part.view.refers_to is None:
        return part
    if part.target is None:
        raise NotAllowed(_("This view refers to one that is not open to you."))
    version = part.target.version
    return find_content(actor, version.document, version, part.target.path)


def find_file(actor: Actor, document: Document, version: Version, filename: str) -> Upload:
    for part in flatten(structure_of(actor, document, version)):
        for manifestation in part.manifestations:
            for upload in manifestation.files:
                if upload.filename == filename:
                    _must_be_downloadable(part, version)
                    return upload
    raise NotFound(_("This document has no such file, or none that is open to you."))


def _must_be_downloadable(part: Part, version: Version) -> None:
    if version.withdrawn_at:
        raise NotFound(_("This version was withdrawn."))
    if not part.downloadable:
        raise NotAllowed(_("This file may not be downloaded."))


@prepared
def _some_view_of() -> QuerySet[Any, Any]:
    return View.objects.filter(version__id=Given()).values_list("pk")[:1]
