from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.api.endpoint import Endpoint
from apps.collection.queries import find_collection
from apps.core.addresses import base_url
from apps.index.hits import Hit
from apps.index.queries import Order, Search, search
from apps.thesaurus.queries import find_term
from apps.translation.translating import language_named, translate

MAX_LIMIT = 1000


class SearchParameters(serializers.Serializer[Any]):
    q = serializers.CharField(default="", allow_blank=True, help_text="Empty for newest first.")
    limit = serializers.IntegerField(default=20, min_value=0, max_value=MAX_LIMIT)
    offset = serializers.IntegerField(default=0, min_value=0)
    collection = serializers.CharField(default="", allow_blank=True, help_text="Its short name.")
    sort = serializers.ChoiceField([each.value for each in Order], default=Order.RELEVANCE.value)
    term = serializers.CharField(default="", allow_blank=True, help_text="As `thesaurus/number`.")
    across = serializers.BooleanField(default=False, help_text="Also in other languages.")
    to = serializers.CharField(default="", allow_blank=True, help_text="Only into this language.")

    def get_fields(self) -> dict[str, Any]:
        said = "With `across`: the language of `q`, as a code. By default it is guessed."
        source = serializers.CharField(default="", allow_blank=True, help_text=said)
        return super().get_fields() | {"from": source}  # a word that Python keeps for itself


class TranslationSerializer(serializers.Serializer[Any]):
    word = serializers.CharField()
    translations = serializers.ListField(child=serializers.CharField())


class AcrossSerializer(serializers.Serializer[Any]):
    language = serializers.CharField(help_text="What `q` was taken to be in.")
    used = TranslationSerializer(many=True)


class ResultSerializer(serializers.Serializer[Hit]):
    handle = serializers.CharField()
    title = serializers.CharField(source="record.title")
    creators = serializers.SerializerMethodField()
    year = serializers.IntegerField(source="record.year", allow_null=True)
    type = serializers.CharField(source="record.type", allow_blank=True)
    url = serializers.SerializerMethodField()
    score = serializers.FloatField()

    def get_creators(self, hit: Hit) -> list[str]:
        return [name.inverted for name in hit.record.creators]

    def get_url(self, hit: Hit) -> str:
        return f"{self.context['site']}{hit.path}"


class GapSerializer(serializers.Serializer[Any]):
    authority = serializers.CharField(source="authority.name")
    languages = serializers.ListField(child=serializers.CharField(), help_text="Empty for all.")


class ResultsSerializer(serializers.Serializer[Any]):
    count = serializers.IntegerField()
    partial_match = serializers.BooleanField(
        source="is_partial_match", help_text="Few or none had every word, so these have some."
    )
    suggestion = serializers.CharField(allow_blank=True, help_text="The search, better spelled.")
    missing = GapSerializer(
        source="gaps", many=True, required=False, help_text="Only if a part could not be searched."
    )
    across = AcrossSerializer(required=False, help_text="Only if it was asked for.")
    results = ResultSerializer(source="hits", many=True)


class SearchView(Endpoint):
    @extend_schema(parameters=[SearchParameters], responses=ResultsSerializer)
    def get(self, request: Request) -> Response:
        """Documents that the caller may read, ranked as the site ranks them."""
        given = self.asked(SearchParameters)
        within = [find_collection(given["collection"]).resolved] if given["collection"] else []
        within += [find_term(given["term"]).condition] if given["term"] else []
        wanted = Search(
            given["q"],
            offset=given["offset"],
            limit=given["limit"],
            order=Order(given["sort"]),
            within=tuple(within),
            respell=True,
        )
        actor, more = self.actor, {}
        if given["across"]:
            source, target = language_named(given["from"]), language_named(given["to"])
            translated = translate(actor, wanted, source, [target] if target else [])
            used = [
                {"word": w, "translations": list(map(str, e))} for w, e in translated.used.items()
            ]
            wanted, more = (
                translated.search,
                {"across": {"language": translated.language, "used": used}},
            )
        reply = {
            **ResultsSerializer(search(actor, wanted), context={"site": base_url(request)}).data,
            **more,
        }
        return Response({name: each for name, each in reply.items() if each or name != "missing"})
