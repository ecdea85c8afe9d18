from collections.abc import Mapping
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.api.endpoint import Endpoint, Paging, conditional, digest_of, page_of
from apps.api.fields import AddressField
from apps.collection import actions
from apps.collection.copies import at_the_master
from apps.collection.models import Collection
from apps.collection.queries import find_original
from apps.harvest.queries import shown_collections
from apps.metadata.text import clean_line, clean_paragraphs

PLAIN = ("name", "title", "description", "condition", "needs_all_sources")


class CollectionSerializer(serializers.Serializer[Collection]):
    name = serializers.CharField(required=False, max_length=200, help_text="It cannot be changed.")
    title = serializers.CharField(max_length=300)
    description = serializers.CharField(required=False, allow_blank=True, max_length=20_000)
    condition = serializers.CharField(
        required=False, allow_blank=True, help_text="As it would be typed into the search box."
    )
    part_of = serializers.CharField(source="parent.name", required=False, allow_null=True)
    made_from = serializers.ListField(
        child=serializers.CharField(), source="source_names", required=False, max_length=100
    )
    needs_all_sources = serializers.BooleanField(required=False)
    oai_set = serializers.CharField(source="spec", read_only=True)
    url = AddressField()


def _revision(collection: Collection) -> str:
    values = (getattr(collection, name) for name in (*PLAIN, "parent_id", "source_names"))
    return digest_of(*values)


class Saving(Endpoint):
    def save(self, collection: Collection, given: Mapping[str, Any]) -> Collection:
        for name in given.keys() & set(PLAIN):
            clean = clean_paragraphs if name == "description" else clean_line
            setattr(collection, name, clean(v) if isinstance(v := given[name], str) else v)
        if "parent" in given:
            collection.parent = find_original(name) if (name := given["parent"]["name"]) else None
        names = given.get("source_names")
        sources = None if names is None else list(map(find_original, names))
        actions.save_collection(self.actor, collection, sources)
        return Collection.objects.get(pk=collection.pk)


class Collections(Saving):
    @extend_schema("collections_list", parameters=[Paging], responses=page_of(CollectionSerializer))
    def get(self, request: Request) -> Response:
        """Lists them. For a collection's documents, search with its name."""
        found = shown_collections().select_related("parent").prefetch_related("sources")
        return self.page(CollectionSerializer, found)

    @extend_schema(request=CollectionSerializer, responses={201: CollectionSerializer})
    def post(self, request: Request) -> Response:
        """Makes one."""
        actions.must_curate(self.actor)
        made = self.save(Collection(), self.posted(CollectionSerializer))
        return self.created(CollectionSerializer, made, _revision(made), made.name)


class OneCollection(Saving):
    @extend_schema(responses=CollectionSerializer)
    def get(self, request: Request, name: str) -> Response:
        """Reads one."""
        return self.one(CollectionSerializer, found := find_original(name), _revision(found))

    @conditional()
    @extend_schema(request=CollectionSerializer, responses=CollectionSerializer)
    def patch(self, request: Request, name: str) -> Response:
        """Changes one."""
        given = self.posted(CollectionSerializer, partial=True)
        with at_the_master():
            actions.must_curate(self.actor, found := find_original(name))
            self.must_match(_revision(found))
            found = self.save(found, given)
        return self.one(CollectionSerializer, found, _revision(found))

    @conditional(required=False)
    @extend_schema(responses={204: None})
    def delete(self, request: Request, name: str) -> Response:
        """Deletes one. Its documents stay in the library."""
        with at_the_master():
            self.must_match(_revision(found := find_original(name)), required=False)
            actions.delete_collection(self.actor, found)
        return Response(status=204)
