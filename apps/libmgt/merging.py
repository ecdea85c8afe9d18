"""What a request leaves alone keeps any change that the document has had since it was begun."""

from typing import TypeVar

from msgspec import structs

from apps.libmgt import outline
from apps.libmgt.models import Request
from apps.metadata.record import Record
from apps.repository.drafts import Draft, DraftView, Terms
from apps.repository.queries.structure import draft_views_of

V = TypeVar("V", Record, DraftView)


def draft_to_publish(request: Request) -> Draft:
    wanted, base = request.draft, request.based_on
    if base is None or request.document is None or request.document.current is None:
        return wanted
    now = request.document.current
    views = (
        _merged_views(base.views, wanted.views, draft_views_of(now)) if request.has_files else ()
    )
    return structs.replace(
        wanted, record=_merged(base.record, wanted.record, now.record), views=views
    )


def _merged(base: V, wanted: V, now: V) -> V:
    untouched = [n for n in wanted.__struct_fields__ if getattr(wanted, n) == getattr(base, n)]
    return structs.replace(wanted, **{name: getattr(now, name) for name in untouched})


def _merged_views(base: outline.Views, wanted: outline.Views, now: outline.Views) -> outline.Views:
    before, current = ({view.name: view for view in views} for views in (base, now))
    merged = []
    for view in wanted:
        old, new = before.get(view.name), current.get(view.name)
        if old and new:
            merged.append(_merged_view(old, view, new))
        elif view not in (old, new):  # else it was removed, or is among those added, since
            merged.append(view)
    added_since = tuple(view for view in now if view.name not in before)
    if not added_since:
        return tuple(merged)
    # These keep their names, by which they may be cited already.
    result = (*(view for view in merged if view.name in before), *added_since)
    for view in merged:
        if view.name not in before:
            result = outline.added(result, (), view)
    return result


def _merged_view(base: DraftView, wanted: DraftView, now: DraftView) -> DraftView:
    parts = _merged_views(base.parts, wanted.parts, now.parts)
    view = structs.replace(_merged(base, wanted, now), parts=parts)
    if base.terms not in (wanted.terms, now.terms):
        return view.under(Terms.strictest([wanted.terms, now.terms]))
    return view
