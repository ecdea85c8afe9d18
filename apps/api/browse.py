"""Headings in dictionary order, with their counts."""

import itertools
from collections.abc import Mapping
from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from msgspec import Struct
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.api.endpoint import Endpoint, Paging, page_of
from apps.browse.queries import FILED, Entry, Listing
from apps.collection.queries import find_collection
from apps.core.errors import Invalid, NotFound
from apps.core.tokens import seal, unseal
from apps.index.conditions import Condition
from apps.index.filing import Heading, name_key, title_key
from apps.index.hits import load_hits
from apps.index.queries import Facet, every_value

FIELDS = {"author": "creator"} | {e: e for e in ("title", "subject", "year", "type", "set")}


class Bookmark(Struct, frozen=True, array_like=True):
    key: str
    label: str


class BrowseParameters(Paging):
    cursor = serializers.CharField(required=False, help_text="From `next`.")  # type: ignore[assignment]
    start = serializers.CharField(default="", allow_blank=True, help_text="Letters to jump to.")
    collection = serializers.CharField(required=False)


class HeadingSerializer(serializers.Serializer[Any]):
    value = serializers.CharField()
    count = serializers.IntegerField()
    handle = serializers.CharField(required=False, help_text="Of a title.")


class Browse(Endpoint):
    @extend_schema(
        parameters=[BrowseParameters, OpenApiParameter("field", str, "path", enum=list(FIELDS))],
        responses=page_of(HeadingSerializer),
    )
    def get(self, request: Request, field: str) -> Response:
        """Lists a field's headings. Years, types and sets come on one page."""
        if field not in FIELDS:
            raise NotFound(f"Browse by one of: {', '.join(FIELDS)}.")
        given, field = self.asked(BrowseParameters), FIELDS[field]
        within = (find_collection(given["collection"]).resolved,) if "collection" in given else ()
        if field in FILED:
            return self._filed(field, within, given)
        counts = every_value(self.actor, Facet(field), within, browsing=True)
        values = sorted(counts, key=int if field == "year" else str)
        return self.listed(HeadingSerializer, [{"value": v, "count": counts[v]} for v in values])

    def _filed(
        self, field: str, within: tuple[Condition, ...], given: Mapping[str, Any]
    ) -> Response:
        start, size = given["start"], given["limit"]
        first = Bookmark(name_key(start) if field == "creator" else title_key(start, "en"), "")
        if (mark := unseal(given["cursor"], Bookmark) if "cursor" in given else first) is None:
            raise Invalid("cursor: It is not one that this library gave.")
        after = Listing(self.actor, field, within).entries(Heading(mark.key, mark.label))
        found = list(itertools.islice(after, size + 1))
        cursor = seal(Bookmark(*found[size - 1].heading)) if len(found) > size else None
        return self.listed(HeadingSerializer, self._rows(field, found[:size]), cursor)

    def _rows(self, field: str, entries: list[Entry]) -> list[dict[str, Any]]:
        if field != "title":
            return [{"value": heading.label, "count": count} for heading, count in entries]
        hits = load_hits(self.actor, {int(each.heading.label): 0 for each in entries}, None)
        return [{"value": each.record.title, "count": 1, "handle": each.handle} for each in hits]
