"""A version's tree of views, as one actor may see it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from django.db.models import Prefetch
from django.utils.translation import gettext as _

from apps.core.errors import NotAllowed, NotFound
from apps.registry.actors import Actor
from apps.repository import access
from apps.repository.drafts import Upload
from apps.repository.models import Document, Item, Manifestation, Version, View


@dataclass(frozen=True)
class Part:
    """A view. If it is not `readable`, doors may say that it exists and when it opens, no more."""

    view: View
    readable: bool
    downloadable: bool
    manifestations: list[Manifestation] = field(default_factory=list)
    parts: list["Part"] = field(default_factory=list)
    target: View | None = None  # of a reference, if the actor may know of its document


def structure_of(actor: Actor, document: Document, version: Version) -> list[Part]:
    """The top-level views. A withdrawn version keeps its views, but yields no file."""
    views = version.views.select_related("refers_to__version__document").prefetch_related(
        "manifestations",
        Prefetch("manifestations__items", Item.objects.select_related("file")),
    )
    children = defaultdict(list)
    for view in views.order_by("position"):
        children[view.parent_id].append(view)
    is_custodian = access.is_custodian(actor, document)

    def part(view: View, may_download: bool) -> Part:
        if not access.may_read(actor, document, view.readers):
            return Part(view, readable=False, downloadable=False)
        may_download = may_download and (view.downloading or is_custodian)
        target = view.refers_to
        if target and not _may_know(actor, target):
            target = None
        below = [part(child, may_download) for child in children[view.pk]]
        return Part(view, True, may_download, list(view.manifestations.all()), below, target)

    return [part(view, version.withdrawn_at is None) for view in children[None]]


def _may_know(actor: Actor, view: View) -> bool:
    document = view.version.document
    return all(access.may_read(actor, document, each.readers) for each in (document, view))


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
            for upload in uploads_of(manifestation):
                if upload.filename == filename:
                    _must_be_downloadable(part, version)
                    return upload
    raise NotFound(_("This document has no such file, or none that is open to you."))


def uploads_of(manifestation: Manifestation) -> list[Upload]:
    return [
        Upload(item.file_id, item.filename, manifestation.content_type, item.file.size)
        for item in manifestation.items.all()
    ]


def _must_be_downloadable(part: Part, version: Version) -> None:
    if version.withdrawn_at:
        raise NotFound(_("This version was withdrawn."))
    if not part.downloadable:
        raise NotAllowed(_("This file may not be downloaded."))
