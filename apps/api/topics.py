"""The searches that a reader follows."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import parse_qs

from django.db import transaction
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.alerts import actions
from apps.alerts.models import Topic
from apps.alerts.queries import news_in, topics_of
from apps.api.endpoint import Endpoint, Paging, conditional, digest_of, page_of
from apps.api.fields import AddressField
from apps.api.search import ResultSerializer
from apps.core.errors import Invalid
from apps.mediator.questions import NAMES, Question
from apps.registry.models import User


class TopicSerializer(serializers.Serializer[Topic]):
    id = serializers.IntegerField(read_only=True)
    name = serializers.CharField(source="label", max_length=200)
    query = serializers.CharField(
        allow_blank=True, max_length=5000, help_text="As in a search's address: `q=soil&year=2020`."
    )
    mail = serializers.ChoiceField(Topic.Mail.values, required=False)
    problem = serializers.CharField(read_only=True, help_text="Why it cannot be asked now.")
    feed = AddressField("feed_path")


def _revision(topic: Topic) -> str:
    return digest_of(topic.label, topic.query, str(topic.mail))


class Following(Endpoint):
    needs_account = True

    def topic(self) -> Topic:
        return get_object_or_404(Topic, pk=self.kwargs["id"], user=self.actor.user_id)

    def locked(self, *, required: bool) -> Topic:
        User.objects.select_for_update(no_key=True).get(
            pk=self.actor.user_id or 0
        )  # as saving does
        self.must_match(_revision(topic := self.topic()), required=required)
        return topic

    def save(self, topic: Topic, given: Mapping[str, Any]) -> None:
        asked = parse_qs(given.get("query", "").removeprefix("?"))
        if asked.keys() - set(NAMES) or (given.get("query") and not asked):
            raise Invalid(f"query: Write it as `q=words`, with any of {', '.join(NAMES)}.")
        topic.label, topic.mail = given.get("label", topic.label), given.get("mail", topic.mail)
        question = Question.asked_by(lambda name: asked.get(name, ()))
        actions.save_topic(self.actor, topic, question if "query" in given else None)


class Topics(Following):
    @extend_schema("topics_list", parameters=[Paging], responses=page_of(TopicSerializer))
    def get(self, request: Request) -> Response:
        """Lists those that you follow."""
        return self.page(TopicSerializer, topics_of(self.actor.user_id))

    @extend_schema(request=TopicSerializer, responses={201: TopicSerializer})
    def post(self, request: Request) -> Response:
        """Follows a search."""
        self.save(made := Topic(user_id=self.actor.user_id or 0), self.posted(TopicSerializer))
        return self.created(TopicSerializer, made, _revision(made), made.pk)


class OneTopic(Following):
    @extend_schema(responses=TopicSerializer)
    def get(self, request: Request, **_path: int) -> Response:
        """Reads one."""
        return self.one(TopicSerializer, topic := self.topic(), _revision(topic))

    @conditional()
    @extend_schema(request=TopicSerializer, responses=TopicSerializer)
    @transaction.atomic
    def patch(self, request: Request, **_path: int) -> Response:
        """Changes one."""
        self.save(self.locked(required=True), self.posted(TopicSerializer, partial=True))
        return self.get(request)

    @conditional(required=False)
    @extend_schema(responses={204: None})
    @transaction.atomic
    def delete(self, request: Request, **_path: int) -> Response:
        """Stops following one."""
        actions.delete_topic(self.actor, self.locked(required=False))
        return Response(status=204)


class News(Following):
    @extend_schema(parameters=[Paging], responses=page_of(ResultSerializer))
    def get(self, request: Request, **_path: int) -> Response:
        """Lists what it has found, the latest first."""
        topic, given = self.topic(), self.asked(Paging)
        end = (start := int(given.get("cursor", 0))) + given["limit"]
        news = news_in(topic, topic.finds.all(), given["limit"], start)
        hits = [hit for hit, _at in news.hits]
        return self.listed(ResultSerializer, hits, end if end < news.total else None)
