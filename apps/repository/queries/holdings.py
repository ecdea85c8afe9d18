"""What anyone may know of documents' files, for the formats that tell of them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any
from urllib.parse import quote

from django.db.models import QuerySet
from django.utils import timezone

from apps.core.prepared import Given, prepared
from apps.metadata.holding import Availability, Holding, OpenFile
from apps.repository.access import OPEN, PUBLIC, strictest
from apps.repository.handles import page_path
from apps.repository.models import Manifestation, Version, View
from apps.repository.models.structure import PATH_SEPARATOR


def holding_of(version: Version, site: str) -> Holding:
    return holdings_of({version.pk: version.document.handle}, site)[version.pk]


def holdings_of(handles: Mapping[int, str], site: str) -> dict[int, Holding]:
    """By the ids of versions, in three queries however many they are."""
    views: dict[int, list[View]] = defaultdict(list)
    for view in View.objects.filter(version__id__any=handles).order_by("pk"):
        views[view.version_id].append(view)
    contents = defaultdict(list)
    for view_id, *content in _contents([v.pk for each in views.values() for v in each]):
        contents[view_id].append(content)
    found = {}
    for pk, number, created_at, withdrawn_at, current, readers in _versions(list(handles)):
        page, query = site + page_path(handles[pk]), "" if pk == current else f"?version={number}"
        own = [] if withdrawn_at else views[pk]
        open_views = list(_wholly_open(own)) if PUBLIC in readers else []
        files = tuple(
            OpenFile(uri or f"{page}{quote(filename)}{query}", content_type)
            for view in open_views
            for content_type, uri, filename in contents[view.pk]
        )
        closed = strictest(view.access for view in own)
        opens_on = None if open_views else closed.opens_on
        if open_views or not own:
            availability = Availability.OPEN if own else Availability.RECORD_ONLY
        else:
            availability = Availability.EMBARGOED if opens_on else Availability.RESTRICTED
        found[pk] = Holding(
            handles[pk], page, timezone.localdate(created_at), availability, opens_on, files
        )
    return found


def _wholly_open(views: list[View]) -> Iterator[View]:
    """A closed view closes those below it, and those above it, whose files may contain it."""
    closed = [v.path + PATH_SEPARATOR for v in views if v.access != OPEN or not v.downloading]
    for view in views:
        path = view.path + PATH_SEPARATOR
        if not any(path.startswith(other) or other.startswith(path) for other in closed):
            yield view


@prepared
def _versions() -> QuerySet[Any, Any]:
    facts = ("pk", "number", "created_at", "withdrawn_at", "document__current", "document__readers")
    return Version.objects.filter(id__any=Given()).values_list(*facts)


@prepared
def _contents() -> QuerySet[Any, Any]:
    single = Manifestation.objects.filter(view__id__any=Given(), multiple=False)
    return single.values_list("view", "content_type", "uri", "items__filename")
