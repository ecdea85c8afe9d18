"""A file that holds the pages of a part is never more open than that part."""

from collections.abc import Collection, Iterator, Mapping

from apps.repository.models import View
from apps.repository.models.structure import PATH_SEPARATOR


def views_with_pages_in(
    whole: View, digests: Collection[str], views: Mapping[int, View]
) -> Iterator[View]:
    """The parts whose pages are in `whole`'s files, and the views above those, which bind them."""
    for part in views.values():
        if part.first_page is None or part.version_id != whole.version_id:
            continue
        if part.cut_from in digests or part.path.startswith(whole.path + PATH_SEPARATOR):
            yield from with_those_above(part, views)


def with_those_above(view: View, views: Mapping[int, View]) -> Iterator[View]:
    yield view
    if view.parent_id:
        yield from with_those_above(views[view.parent_id], views)
