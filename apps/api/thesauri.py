"""Released thesauri. They are edited at the desk, or over MTS."""

from collections.abc import Iterable
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.api.endpoint import Endpoint, Paging, page_of
from apps.api.fields import AddressField
from apps.thesaurus import queries
from apps.thesaurus.queries import Shelved, Term
from apps.thesaurus.schemes import Concept


class ThesaurusSerializer(serializers.Serializer[Shelved]):
    name = serializers.CharField(source="thesaurus.name")
    title = serializers.CharField(source="thesaurus.title")
    release = serializers.IntegerField(source="thesaurus.release")
    languages = serializers.ListField(source="scheme.languages", child=serializers.CharField())
    url = AddressField("thesaurus.get_absolute_url")


class TermSerializer(serializers.Serializer[Term]):
    number = serializers.IntegerField(source="concept.number")
    reference = serializers.CharField(help_text="Search takes it as `term`.")
    uri = serializers.CharField(source="concept.uri")
    labels = serializers.DictField(source="concept.labels", child=serializers.CharField())
    used_for = serializers.SerializerMethodField()
    notes = serializers.SerializerMethodField()
    broader = serializers.SerializerMethodField()
    narrower = serializers.SerializerMethodField()
    related = serializers.SerializerMethodField()
    url = AddressField("path")

    def get_used_for(self, term: Term) -> dict[str, list[str]]:
        return dict(getattr(term.concept, "used_for", {}))

    def get_notes(self, term: Term) -> dict[str, str]:
        return dict(getattr(term.concept, "notes", {}))

    def get_broader(self, term: Term) -> list[int]:
        return _numbers(term, getattr(term.concept, "broader", ()))

    def get_narrower(self, term: Term) -> list[int]:
        return sorted(each.number for each in term.scheme.parts_of(term.concept))

    def get_related(self, term: Term) -> list[int]:
        return _numbers(term, term.concept.related if isinstance(term.concept, Concept) else ())


def _numbers(term: Term, uris: Iterable[str]) -> list[int]:
    return sorted(term.scheme.at(uri).number for uri in uris)


class TermFilter(Paging):
    q = serializers.CharField(required=False, help_text="Letters of a name. It gives one page.")
    top = serializers.BooleanField(default=False, help_text="Only those that have none above.")


class Thesauri(Endpoint):
    @extend_schema("thesauri_list", responses=page_of(ThesaurusSerializer))
    def get(self, request: Request) -> Response:
        """Lists the released ones."""
        return self.listed(ThesaurusSerializer, queries.releases())


class OneThesaurus(Endpoint):
    @extend_schema(responses=ThesaurusSerializer)
    def get(self, request: Request, name: str) -> Response:
        """Reads one."""
        return self.one(ThesaurusSerializer, queries.find_release(name))


class Terms(Endpoint):
    @extend_schema("terms_list", parameters=[TermFilter], responses=page_of(TermSerializer))
    def get(self, request: Request, name: str) -> Response:
        """Lists its terms."""
        given, shelved = self.asked(TermFilter), queries.find_release(name)
        scheme, size = shelved.scheme, given["limit"]
        if "q" in given:
            found = queries.completions(given["q"], [shelved], size)
            return self.listed(TermSerializer, {e.term.reference: e.term for e in found}.values())
        among: Any = [e.number for e in scheme.parts_of(None)] if given["top"] else scheme.by_number
        numbers = sorted(each for each in among if each > int(given.get("cursor", -1)))
        terms = [Term(shelved.thesaurus, scheme, scheme.by_number[n]) for n in numbers[:size]]
        return self.listed(TermSerializer, terms, numbers[size - 1] if numbers[size:] else None)


class OneTerm(Endpoint):
    @extend_schema(responses=TermSerializer)
    def get(self, request: Request, name: str, number: int) -> Response:
        """Reads one term."""
        return self.one(TermSerializer, queries.find_term(f"{name}/{number}"))
