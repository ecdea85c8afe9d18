"""The kinds of field that an engine holds."""

import enum
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from haystack import fields
from haystack.constants import DJANGO_CT, DJANGO_ID, ID


class PlainWordsField(fields.CharField):
    pass


class OrderField(fields.CharField):
    pass


class Kind(enum.Enum):
    TEXT = enum.auto()  # stemmed, and scored
    PLAIN_WORDS = enum.auto()  # a vocabulary
    KEYWORD = enum.auto()  # whole values, for filters and facets
    KEY = enum.auto()  # whole values, for filters alone
    ORDER = enum.auto()  # one whole value, for sorting
    INTEGER = enum.auto()


@dataclass(frozen=True)
class Field:
    kind: Kind
    boost: float = 1.0


def described(search_fields: Mapping[str, Any]) -> dict[str, Field]:
    own = {name: Field(_kind(field), field.boost) for name, field in sorted(search_fields.items())}
    return {name: Field(Kind.KEY) for name in (ID, DJANGO_CT, DJANGO_ID)} | own


def _kind(field: Any) -> Kind:
    if field.field_type == "integer":
        return Kind.INTEGER
    if field.field_type != "string":
        raise NotImplementedError(f"The engine has no {field.field_type} fields.")
    if isinstance(field, PlainWordsField | OrderField):
        return Kind.ORDER if isinstance(field, OrderField) else Kind.PLAIN_WORDS
    if hasattr(field, "facet_for"):
        return Kind.KEYWORD
    return Kind.KEY if field.is_multivalued else Kind.TEXT
