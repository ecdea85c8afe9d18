"""Rearranging a draft's tree of views. Each function returns a new tree."""

import enum
from collections.abc import Callable, Iterator, Sequence

from django.utils.translation import gettext as _
from msgspec import structs

from apps.core.errors import Conflict, Invalid
from apps.metadata.record import Record
from apps.repository.access import OPEN
from apps.repository.drafts import DraftView, Terms, Upload, ViewKind, view_of_file, walk

Views = tuple[DraftView, ...]
Path = Sequence[str]
DESCRIPTION = "about"


class Move(enum.StrEnum):
    UP = "up"
    DOWN = "down"
    IN = "in"  # becomes the last part of the view before it
    OUT = "out"  # follows the view that it was a part of


def entries(
    views: Views, above: tuple[str, ...] = ()
) -> Iterator[tuple[tuple[str, ...], DraftView]]:
    """Every view with its path, in reading order, but for those that only describe another."""
    for view in views:
        if view.record is None:
            yield (*above, view.name), view
            yield from entries(view.parts, (*above, view.name))


def find(views: Views, path: Path) -> DraftView:
    for found, view in entries(views):
        if found == tuple(path):
            return view
    raise Conflict(_("That part has been moved or removed."))


def description_of(view: DraftView) -> Record | None:
    return next((part.record for part in view.parts if part.record), None)


def described(view: DraftView, record: Record | None) -> DraftView:
    """A part's own record is a metadata view inside it."""
    parts = tuple(part for part in view.parts if part.record is None)
    if record:
        about = DraftView(DESCRIPTION, ViewKind.METADATA, access=OPEN, record=record)
        parts = (_renamed(about, parts), *parts)
    return structs.replace(view, parts=parts)


def with_file(views: Views, upload: Upload, terms: Terms) -> Views:
    """A file of a name that is there already takes that one's place, and keeps its terms."""
    for path, view in entries(views):
        if [[u.filename for u in m.files] for m in view.manifestations] == [[upload.filename]]:
            fresh = view_of_file(1, upload, terms.access).manifestations
            return replaced(views, path, structs.replace(view, manifestations=fresh))
    if any(upload in each.files for view in walk(views) for each in view.manifestations):
        return views
    return added(views, (), view_of_file(1, upload, terms.access).under(terms))


def added(views: Views, parent: Path, view: DraftView) -> Views:
    if parent:
        _must_hold_parts(find(views, parent))
    return _changed(views, parent, lambda parts: (*parts, _renamed(view, parts)))


def replaced(views: Views, path: Path, *new: DraftView) -> Views:
    """With nothing new, the view is removed with all its parts."""
    old = find(views, path)

    def swap(parts: Views) -> Views:
        place = parts.index(old)
        return (*parts[:place], *new, *parts[place + 1 :])

    return _changed(views, path[:-1], swap)


def moved(views: Views, path: Path, move: Move) -> Views:
    view, above = find(views, path), path[:-1]
    if move is Move.OUT:
        if not above:
            return views
        views = replaced(views, path)
        parent = find(views, above)
        # It leaves the restrictions of its parent, so it takes them along.
        view = view.under(Terms.strictest([parent.terms, view.terms]))
        return replaced(views, above, parent, _renamed(view, _siblings(views, above)))
    siblings = [each for each in _siblings(views, path) if each.record is None]
    place = siblings.index(view) + (1 if move is Move.DOWN else -1)
    if not 0 <= place < len(siblings):
        return views
    other = siblings[place]
    if move is Move.IN:
        return added(replaced(views, path), (*above, other.name), view)
    swapped = {view.name: other, other.name: view}
    return _changed(views, above, lambda parts: tuple(swapped.get(p.name, p) for p in parts))


def _siblings(views: Views, path: Path) -> Views:
    return find(views, path[:-1]).parts if len(path) > 1 else views


def _changed(views: Views, parent: Path, change: Callable[[Views], Views]) -> Views:
    if not parent:
        return change(views)
    return tuple(
        structs.replace(view, parts=_changed(view.parts, parent[1:], change))
        if view.name == parent[0]
        else view
        for view in views
    )


def _renamed(view: DraftView, siblings: Views) -> DraftView:
    taken, stem = {each.name for each in siblings}, view.name.rstrip("0123456789")
    name, number = view.name, 1
    while name in taken:
        number += 1
        name = f"{stem}{number}"
    return structs.replace(view, name=name)


def _must_hold_parts(view: DraftView) -> None:
    if view.kind == ViewKind.REFERENCE:
        raise Invalid(_("A reference to another document cannot have parts."))
