"""Haystack's tree of filters as a Tantivy query.

The query is built from objects. No query syntax is ever written, so no value can be read as any.
"""

from typing import Any

from haystack.backends import SearchNode
from haystack.inputs import BaseInput
from tantivy import FieldType, Occur, Query

from apps.index.analysis import terms
from apps.index.engine import keywords
from apps.index.engine.schema import Kind, Schema


def compile_filters(node: SearchNode, schema: Schema) -> Query:
    clauses = [
        compile_filters(child, schema)
        if isinstance(child, SearchNode)
        else _leaf(node, *child, schema=schema)
        for child in node.children
    ]
    occur = Occur.Should if node.connector == SearchNode.OR else Occur.Must
    query = _combined(occur, clauses) if clauses else Query.all_query()
    if node.negated:
        return _unscored(Query.all_query().and_must_not_match(query))
    return query


def _combined(occur: Occur, clauses: list[Query]) -> Query:
    if len(clauses) < 2:
        return clauses[0] if clauses else Query.empty_query()
    return Query.boolean_query([(occur, clause) for clause in clauses])


def _unscored(query: Query) -> Query:
    return Query.const_score_query(query, 0)


def _leaf(node: SearchNode, expression: str, value: Any, *, schema: Schema) -> Query:
    name, lookup = node.split_expression(expression)
    if isinstance(value, BaseInput):
        raise NotImplementedError("The Tantivy engine takes plain values, not query syntax.")
    name = schema.content_field if name == "content" else name
    field = schema.fields[name]
    if field.kind is not Kind.TEXT:
        return _unscored(_value_query(name, lookup, value, schema))
    words = terms(str(value))
    if lookup == "exact" and len(words) > 1:
        query = Query.phrase_query(schema.built, name, list(words))
    elif lookup in ("content", "exact"):
        each = [Query.term_query(schema.built, name, word, "freq") for word in words]
        query = _combined(Occur.Must, each)
    else:
        raise NotImplementedError(f"The Tantivy engine has no '{lookup}' for text.")
    return query if field.boost == 1 else Query.boost_query(query, field.boost)


def _value_query(name: str, lookup: str, value: Any, schema: Schema) -> Query:
    is_integer = schema.fields[name].kind is Kind.INTEGER
    if lookup in ("content", "exact", "in"):
        values = value if lookup == "in" else [value]
        return _combined(Occur.Should, [schema.having(name, each) for each in values])
    if lookup == "startswith" and schema.fields[name].kind is Kind.KEYWORD:
        return Query.regex_query(schema.built, name, keywords.prefix_pattern(value))
    if is_integer and lookup in ("range", "gt", "gte", "lt", "lte"):
        low, high = _inclusive_bounds(lookup, value)
        return Query.range_query(schema.built, name, FieldType.Integer, low, high)
    raise NotImplementedError(f"The Tantivy engine has no '{lookup}' for the field {name}.")


def _inclusive_bounds(lookup: str, value: Any) -> tuple[int | None, int | None]:
    if lookup == "range":
        return value[0], value[1]
    bounds = {"gt": (value + 1, None), "gte": (value, None), "lt": (None, value - 1)}
    return bounds.get(lookup, (None, value))
