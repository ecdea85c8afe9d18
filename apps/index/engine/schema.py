"""Haystack's fields and values as Tantivy's."""

import enum
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import tantivy
from haystack.constants import DJANGO_CT, DJANGO_ID, ID

from apps.index.analysis import spaced
from apps.index.engine import keywords

ANALYZER = "words"


class Kind(enum.Enum):
    TEXT = enum.auto()  # analysed, and scored
    KEYWORD = enum.auto()  # whole values, for filters and facets
    KEY = enum.auto()  # whole values, for filters alone
    INTEGER = enum.auto()


@dataclass(frozen=True)
class Field:
    kind: Kind
    boost: float = 1.0


class Schema:
    """Nothing is stored but each object's identity."""

    def __init__(self, search_fields: Mapping[str, Any]) -> None:
        self.fields = {name: Field(Kind.KEY) for name in (ID, DJANGO_CT, DJANGO_ID)}
        for name, field in sorted(search_fields.items()):
            self.fields[name] = Field(_kind(field), field.boost)
            if field.document:
                self.content_field = name
        builder = tantivy.SchemaBuilder()
        for name, field in self.fields.items():
            if field.kind is Kind.TEXT:
                builder.add_text_field(name, tokenizer_name=ANALYZER)
            elif field.kind is Kind.INTEGER:
                builder.add_integer_field(name, indexed=True, fast=True)
            else:
                builder.add_text_field(name, name == ID, tokenizer_name="raw", index_option="basic")
            if field.kind is Kind.KEYWORD:
                builder.add_integer_field(keywords.numbers_field(name), fast=True)
        self.built = builder.build()

    def document(self, prepared: Mapping[str, Any]) -> tantivy.Document:
        document = tantivy.Document()
        for name, given in prepared.items():
            kind = self.fields[name].kind
            for value in given if isinstance(given, list) else () if given is None else (given,):
                if kind is Kind.KEYWORD:
                    number, term = keywords.encode(value)
                    document.add_integer(keywords.numbers_field(name), number)
                    document.add_text(name, term)
                elif kind is Kind.INTEGER:
                    document.add_integer(name, value)
                else:
                    document.add_text(name, spaced(value) if kind is Kind.TEXT else value)
        return document

    def having(self, name: str, value: Any) -> tantivy.Query:
        """Matches a whole value of a field that is not text."""
        kind = self.fields[name].kind
        if kind is Kind.KEYWORD:
            value = keywords.encode(value)[1]
        term = int(value) if kind is Kind.INTEGER else str(value)
        return tantivy.Query.term_query(self.built, name, term, "basic")


def _kind(field: Any) -> Kind:
    if field.field_type == "integer":
        return Kind.INTEGER
    if field.field_type != "string":
        raise NotImplementedError(f"The Tantivy engine has no {field.field_type} fields.")
    if hasattr(field, "facet_for"):
        return Kind.KEYWORD
    return Kind.KEY if field.is_multivalued else Kind.TEXT
