from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.annotation import actions, queries
from apps.annotation.kinds import Kind
from apps.annotation.models import Annotation
from apps.annotation.notes import Note, Pointer
from apps.api.endpoint import Endpoint, Paging, conditional, page_of
from apps.api.fields import AddressField
from apps.core.errors import Invalid
from apps.metadata.times import Interval
from apps.registry.features import Feature
from apps.registry.queries import find_group
from apps.repository import changelog
from apps.repository.access import CLOSED, OPEN, Access
from apps.repository.queries.documents import find_document, find_version

AUDIENCES = ("private", "groups", "public")


class LinkSerializer(serializers.Serializer[Any]):
    relation = serializers.CharField(max_length=200)
    value = serializers.CharField(help_text="A handle, or an address.")


class NoteSerializer(serializers.Serializer[Any]):
    text = serializers.CharField(required=False, allow_blank=True)
    kind = serializers.ChoiceField(Kind.values, required=False)
    audience = serializers.ChoiceField(
        AUDIENCES, required=False, help_text="By default private; a reply's is its discussion's."
    )
    groups = serializers.ListField(child=serializers.CharField(), required=False, max_length=20)
    subjects = serializers.ListField(child=serializers.CharField(), required=False)
    links = LinkSerializer(many=True, required=False)
    page = serializers.IntegerField(required=False, allow_null=True)
    quote = serializers.CharField(required=False, allow_blank=True)
    interval = serializers.CharField(required=False, allow_blank=True, help_text="As `90,120`.")


class NewAnnotationSerializer(NoteSerializer):
    target = serializers.CharField(help_text="The handle of a document, or of an annotation.")
    version = serializers.IntegerField(required=False, help_text="By default the current one.")
    part = serializers.CharField(default="", allow_blank=True, help_text="A view's path.")


class AnnotationSerializer(serializers.Serializer[Annotation]):
    name = serializers.CharField()
    handle = serializers.CharField()
    url = AddressField()
    target = serializers.CharField(source="target_handle")
    version = serializers.IntegerField(source="version.number", allow_null=True)
    part = serializers.CharField()
    author = serializers.CharField(allow_null=True)
    created = serializers.DateTimeField(source="created_at")
    edited = serializers.DateTimeField(source="edited_at", allow_null=True)
    audience = serializers.SerializerMethodField()
    kind = serializers.ChoiceField(Kind.values)
    text = serializers.CharField()
    subjects = serializers.ListField(child=serializers.CharField())
    links = LinkSerializer(source="open_links", many=True)
    page = serializers.IntegerField(allow_null=True)
    quote = serializers.CharField(source="open_quote")
    interval = serializers.CharField(source="interval.fragment", default="", allow_null=True)

    def get_audience(self, annotation: Annotation) -> str:
        return "public" if annotation.is_public else "groups" if annotation.readers else "private"


class AnnotationFilter(Paging):
    document = serializers.CharField(required=False, help_text="On it, or linking to it.")
    q = serializers.CharField(required=False)
    mine = serializers.BooleanField(default=False)


class Annotating(Endpoint):
    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        Feature.ANNOTATIONS.must_be_on()
        super().initial(request, *args, **kwargs)

    def named(self, name: str) -> Annotation:
        return get_object_or_404(queries.annotations_for(self.actor), name=name)

    def note(self, before: Note, given: Mapping[str, Any]) -> Note:
        changes = {name: given[name] for name in ("text", "page", "quote") if name in given}
        if "kind" in given:
            changes["kind"] = Kind(given["kind"])
        if "subjects" in given:
            changes["subjects"] = tuple(given["subjects"])
        if "links" in given:
            changes["links"] = tuple(Pointer(**each) for each in given["links"])
        if "interval" in given:
            try:
                changes["interval"] = (
                    Interval.read(given["interval"]) if given["interval"] else None
                )
            except ValueError as error:
                raise Invalid(f"interval: {error}") from error
        return replace(before, audience=self._audience(given), **changes)

    def _audience(self, given: Mapping[str, Any]) -> Access | None:
        if (given.get("audience") == "groups") != bool(given.get("groups")):
            raise Invalid("groups: Name some if, and only if, the audience is `groups`.")
        ids = (find_group(self.actor, name).pk for name in given.get("groups", ()))
        choices = {"private": CLOSED, "public": OPEN, "groups": Access.for_groups(ids)}
        return choices.get(given.get("audience", ""))


class Annotations(Annotating):
    @extend_schema(
        "annotations_list", parameters=[AnnotationFilter], responses=page_of(AnnotationSerializer)
    )
    def get(self, request: Request) -> Response:
        """Lists those that are open to you."""
        given, found = self.asked(AnnotationFilter), queries.annotations_for(self.actor)
        if "document" in given:
            found = found.concerning(find_document(self.actor, given["document"]))
        if "q" in given:
            found = queries.having_words(found, given["q"])
        if given["mine"]:
            found = found.filter(author=self.actor.user_id or 0)
        return self.page(AnnotationSerializer, found)

    @extend_schema(request=NewAnnotationSerializer, responses={201: AnnotationSerializer})
    def post(self, request: Request) -> Response:
        """Writes one, or an answer to one."""
        given = self.posted(NewAnnotationSerializer)
        target, note = queries.find_target(self.actor, given["target"]), self.note(Note(), given)
        if isinstance(target, Annotation):
            made = actions.reply(self.actor, target, note)
        else:
            version = find_version(target, given.get("version"))
            made = actions.annotate(self.actor, version, note, given["part"])
        return self.created(AnnotationSerializer, self.named(made.name), made.revision, made.name)


class OneAnnotation(Annotating):
    @extend_schema(responses=AnnotationSerializer)
    def get(self, request: Request, name: str) -> Response:
        """Reads one."""
        return self.one(AnnotationSerializer, found := self.named(name), found.revision)

    @conditional()
    @extend_schema(request=NoteSerializer, responses=AnnotationSerializer)
    def patch(self, request: Request, name: str) -> Response:
        """Edits one. For its author."""
        given = self.posted(NoteSerializer)
        with changelog.writing(self.actor):
            self.must_match((held := self.named(name)).revision)
            before = Note(
                held.text,
                Kind(held.kind),
                project_ids=tuple(held.project_ids),
                subjects=tuple(held.subjects),
                programs=tuple(held.programs),
                links=tuple(Pointer(each.relation, each.value) for each in held.open_links),
                page=held.page,
                quote=held.quote,
                interval=held.interval,
            )
            actions.edit(self.actor, held, self.note(before, given))
        return self.get(request, name)

    @conditional(required=False)
    @extend_schema(responses={204: None})
    def delete(self, request: Request, name: str) -> Response:
        """Deletes one."""
        with changelog.writing(self.actor):
            self.must_match((held := self.named(name)).revision, required=False)
            actions.delete(self.actor, held)
        return Response(status=204)
