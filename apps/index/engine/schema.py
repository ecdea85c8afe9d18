"""Haystack's fields as Tantivy's."""

import enum
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import tantivy
from haystack.constants import DJANGO_CT, DJANGO_ID, ID

ANALYZER = "words"


class Kind(enum.Enum):
    TEXT = enum.auto()  # analysed, and scored
    KEYWORD = enum.auto()  # whole values, for filters and facets
    INTEGER = enum.auto()


@dataclass(frozen=True)
class Field:
    kind: Kind
    stored: bool = False
    boost: float = 1.0
    counted: bool = True  # usable for facets and sorting


class Schema:
    def __init__(self, search_fields: Mapping[str, Any]) -> None:
        self.fields = {
            ID: Field(Kind.KEYWORD, counted=False),
            DJANGO_CT: Field(Kind.KEYWORD, stored=True, counted=False),
            DJANGO_ID: Field(Kind.KEYWORD, stored=True, counted=False),
        }
        for name, field in sorted(search_fields.items()):
            self.fields[name] = Field(_kind(field), field.stored, field.boost)
            if field.document:
                self.content_field = name
        builder = tantivy.SchemaBuilder()
        for name, field in self.fields.items():
            if field.kind is Kind.INTEGER:
                builder.add_integer_field(name, field.stored, indexed=True, fast=True)
            elif field.kind is Kind.KEYWORD:
                builder.add_text_field(name, field.stored, field.counted, "raw", "basic")
            else:
                builder.add_text_field(name, field.stored, tokenizer_name=ANALYZER)
        self.built = builder.build()


def _kind(field: Any) -> Kind:
    if field.field_type == "integer":
        return Kind.INTEGER
    if field.field_type != "string":
        raise NotImplementedError(f"The Tantivy engine has no {field.field_type} fields.")
    return Kind.KEYWORD if hasattr(field, "facet_for") else Kind.TEXT
