"""The archives that are harvested. Administrators add them, and their librarians run them."""

from collections.abc import Mapping
from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.api.endpoint import Endpoint, Paging, conditional, digest_of, page_of
from apps.harvest.actions import sources as actions
from apps.harvest.addresses import base_address
from apps.harvest.models import Run, Source
from apps.repository import changelog

OPTIONS = ("address", "prefix", "rule", "hours", "pause", "ignores_dates", "shortens_dates")


class SourceSerializer(serializers.Serializer[Source]):
    name = serializers.CharField(read_only=True)
    title = serializers.CharField(source="authority.title", required=False, max_length=200)
    address = serializers.CharField(help_text="Its base URL, or a folder on the server.")
    prefix = serializers.CharField(required=False, max_length=200, help_text="Its format.")
    sets = serializers.ListField(source="set_titles", child=serializers.CharField(), required=False)
    rule = serializers.CharField(required=False, allow_blank=True, help_text="What to leave out.")
    hours = serializers.ChoiceField(Source.Every.values, required=False, help_text="0: when asked.")
    pause = serializers.FloatField(required=False, help_text="Seconds between requests.")
    ignores_dates = serializers.BooleanField(required=False)
    shortens_dates = serializers.BooleanField(required=False)
    state = serializers.ChoiceField(Source.State.values, read_only=True)
    size = serializers.IntegerField(read_only=True)
    failures = serializers.IntegerField(read_only=True, help_text="In a row.")
    next_run = serializers.DateTimeField(source="next_run_at", read_only=True, allow_null=True)


class NewSourceSerializer(SourceSerializer):
    name = serializers.RegexField(r"^[A-Za-z0-9][A-Za-z0-9_.-]{0,59}$", required=False)


class RunSerializer(serializers.Serializer[Run]):
    state = serializers.ChoiceField(Run.State.values)
    begun = serializers.DateTimeField(source="begun_at")
    ended = serializers.DateTimeField(source="ended_at", allow_null=True)
    message = serializers.CharField(help_text="Why it did not finish.")
    counts = serializers.DictField(child=serializers.IntegerField())


def _revision(source: Source) -> str:
    return digest_of(str(source), sorted(source.set_titles), *(getattr(source, n) for n in OPTIONS))


def _options(given: Mapping[str, Any], before: Mapping[str, str]) -> tuple[str, dict[str, Any]]:
    """Its title, and the rest."""
    options = {name: given[name] for name in OPTIONS if name in given}
    if "set_titles" in given:
        options["set_titles"] = {spec: before.get(spec, spec) for spec in given["set_titles"]}
    return given.get("authority", {}).get("title", ""), options


class OfASource(Endpoint):
    needs_account = True

    def source(self, name: str = "") -> Source:
        own = Source.objects.present().managed_by(self.actor)
        return get_object_or_404(own, authority__name__iexact=name or self.kwargs["name"])

    def shown(self, status: int = 200) -> Response:
        return self.one(SourceSerializer, source := self.source(), _revision(source), status)


class Sources(OfASource):
    @extend_schema("sources_list", parameters=[Paging], responses=page_of(SourceSerializer))
    def get(self, request: Request) -> Response:
        """Lists those that you manage."""
        return self.page(SourceSerializer, Source.objects.present().managed_by(self.actor))

    @extend_schema(request=NewSourceSerializer, responses={201: SourceSerializer})
    def post(self, request: Request) -> Response:
        """Adds one. It waits for its schedule, or for `harvest`."""
        self.actor.must_administer()
        given = self.posted(NewSourceSerializer)
        name = given.get("name") or actions.name_for(base_address(given["address"]))
        made = self.source(actions.add_source(self.actor, name, *_options(given, {})).name)
        return self.created(SourceSerializer, made, _revision(made), made.name)


class OneSource(OfASource):
    @extend_schema(responses=SourceSerializer)
    def get(self, request: Request, **_path: str) -> Response:
        """Reads one."""
        return self.shown()

    @conditional()
    @extend_schema(request=SourceSerializer, responses=SourceSerializer)
    def patch(self, request: Request, **_path: str) -> Response:
        """Changes one."""
        given = self.posted(SourceSerializer, partial=True)
        with changelog.writing(self.actor):
            self.must_match(_revision(source := self.source()))
            actions.change_source(self.actor, source, *_options(given, source.set_titles))
        return self.shown()

    @conditional(required=False)
    @extend_schema(responses={202: None})
    def delete(self, request: Request, **_path: str) -> Response:
        """Removes one. Its records are then removed too."""
        with changelog.writing(self.actor):
            self.must_match(_revision(source := self.source()), required=False)
            actions.remove(self.actor, source)
        return Response(status=202)


class Harvesting(OfASource):
    @extend_schema(request=None, responses={202: SourceSerializer})
    def post(self, request: Request, **_path: str) -> Response:
        """Harvests it now, and ends a pause. See its runs for the outcome."""
        actions.harvest_soon(self.actor, self.source())
        return self.shown(202)


class Pausing(OfASource):
    @extend_schema(request=None, responses=SourceSerializer)
    def post(self, request: Request, **_path: str) -> Response:
        """Pauses its harvests."""
        actions.pause(self.actor, self.source())
        return self.shown()


class Runs(OfASource):
    @extend_schema(parameters=[Paging], responses=page_of(RunSerializer))
    def get(self, request: Request, **_path: str) -> Response:
        """Lists its harvests."""
        return self.page(RunSerializer, self.source().runs.all())
