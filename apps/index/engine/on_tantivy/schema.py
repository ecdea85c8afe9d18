"""Haystack's fields and values as Tantivy's."""

from collections.abc import Mapping
from typing import Any

import msgspec
import tantivy
from haystack.constants import ID

from apps.index.analysis import UNSPACED_FIRST_BYTES, spaced
from apps.index.engine.fields import Field, Kind
from apps.index.engine.on_tantivy import keywords


class Schema:
    """Nothing is stored but each object's identity."""

    def __init__(self, fields: Mapping[str, Field]) -> None:
        self.fields = fields
        self._texts = [n for n, f in fields.items() if f.kind in (Kind.TEXT, Kind.PLAIN_WORDS)]
        self._keywords = {
            n: keywords.numbers_field(n) for n, f in fields.items() if f.kind is Kind.KEYWORD
        }
        builder = tantivy.SchemaBuilder()
        for name, field in fields.items():
            if field.kind is Kind.TEXT:
                builder.add_text_field(name, tokenizer_name="stems")
            elif field.kind is Kind.PLAIN_WORDS:
                builder.add_text_field(name, tokenizer_name="plain", index_option="basic")
            elif field.kind is Kind.INTEGER:
                builder.add_integer_field(name, indexed=True, fast=True)
            else:
                builder.add_text_field(name, name == ID, field.kind is Kind.ORDER, "raw", "basic")
            if field.kind is Kind.KEYWORD:
                builder.add_integer_field(keywords.numbers_field(name), fast=True)
        self.built = builder.build()

    def document(self, prepared: Mapping[str, Any]) -> str:
        """As JSON: one call into Tantivy costs a third of one for each value."""
        held = {name: value for name, value in prepared.items() if value or value == 0}
        for name, numbers in self._keywords.items():
            if isinstance(values := held.get(name), list):
                held[numbers], held[name] = zip(*map(keywords.encode, values), strict=True)
            elif values:
                held[numbers], held[name] = keywords.encode(values)
        written = msgspec.json.encode(held)
        if any(map(written.__contains__, UNSPACED_FIRST_BYTES)):
            held |= {name: spaced(held[name]) for name in self._texts if name in held}
            written = msgspec.json.encode(held)
        return written.decode()

    def having(self, name: str, value: Any) -> tantivy.Query:
        """Matches a whole value of a field that is not text."""
        kind = self.fields[name].kind
        if kind is Kind.KEYWORD:
            value = keywords.encode(value)[1]
        term = int(value) if kind is Kind.INTEGER else str(value)
        return tantivy.Query.term_query(self.built, name, term, "basic")
