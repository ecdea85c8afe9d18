"""Haystack's tree of filters as a Tantivy query."""

from haystack.backends import SearchNode
from tantivy import FieldType, Occur, Query

from apps.index.analysis import terms
from apps.index.engine.fields import Kind
from apps.index.engine.filters import BEST
from apps.index.engine.interface import Leaf, inclusive_bounds, read_leaf
from apps.index.engine.on_tantivy import keywords
from apps.index.engine.on_tantivy.schema import Schema


def compile_filters(node: SearchNode, schema: Schema) -> Query:
    clauses: list[Query] = []
    optional: list[Query] = []
    for child in node.children:
        if not isinstance(child, SearchNode):
            leaf = read_leaf(*child)
            (optional if leaf.is_optional else clauses).append(_leaf(leaf, schema))
        elif child.children or child.negated or node.connector != SearchNode.AND:
            clauses.append(compile_filters(child, schema))
    if node.connector == BEST:
        return Query.disjunction_max_query(clauses)
    occur = Occur.Should if node.connector == SearchNode.OR else Occur.Must
    query = _combined(occur, clauses) if clauses else _unscored(Query.all_query())
    if optional:
        query = Query.boolean_query([(Occur.Must, query), *((Occur.Should, q) for q in optional)])
    if node.negated:
        return _unscored(Query.all_query().and_must_not_match(query))
    return query


def _combined(occur: Occur, clauses: list[Query]) -> Query:
    if len(clauses) < 2:
        return clauses[0] if clauses else Query.empty_query()
    return Query.boolean_query([(occur, clause) for clause in clauses])


def _unscored(query: Query) -> Query:
    return Query.const_score_query(query, 0)


def _leaf(leaf: Leaf, schema: Schema) -> Query:
    name, field = leaf.field, schema.fields[leaf.field]
    if field.kind is not Kind.TEXT:
        return _unscored(_value_query(leaf, schema))
    words = terms(str(leaf.value))
    if leaf.lookup == "startswith":
        query = Query.regex_query(schema.built, name, f"{keywords.escaped(leaf.value)}.*")
    elif leaf.lookup == "exact" and len(words) > 1:
        query = Query.phrase_query(schema.built, name, list(words))
    elif leaf.lookup in ("content", "exact"):
        each = [Query.term_query(schema.built, name, word, "freq") for word in words]
        query = _combined(Occur.Must, each)
    else:
        raise NotImplementedError(f"The Tantivy engine has no '{leaf.lookup}' for text.")
    boost = field.boost * leaf.weight
    return query if boost == 1 else Query.boost_query(query, boost)


def _value_query(leaf: Leaf, schema: Schema) -> Query:
    name, lookup, value, kind = leaf.field, leaf.lookup, leaf.value, schema.fields[leaf.field].kind
    if lookup in ("content", "exact", "in"):
        values = value if lookup == "in" else [value]
        return _combined(Occur.Should, [schema.having(name, each) for each in values])
    if lookup == "startswith" and kind is Kind.KEYWORD:
        return Query.regex_query(schema.built, name, keywords.prefix_pattern(value))
    if kind is Kind.INTEGER and lookup in ("range", "gt", "gte", "lt", "lte"):
        low, high = inclusive_bounds(lookup, value)
        if low is None and high is None:
            return Query.exists_query(name)
        return Query.range_query(schema.built, name, FieldType.Integer, low, high)
    raise NotImplementedError(f"The Tantivy engine has no '{lookup}' for the field {name}.")
