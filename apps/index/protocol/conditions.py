"""The specification's conditions in XML, put into the words of the search box."""

import re
from collections.abc import Iterable

from lxml import etree

from apps.core.errors import Invalid
from apps.index.analysis import is_stop_word, terms
from apps.index.conditions import INDEX_LANGUAGE, Condition, Has, any_of, compared
from apps.index.configuration import DATE, WHOLE_VALUES, bare
from apps.index.fields import field_named
from apps.index.wording import MAX_CHARACTERS, MAX_NESTING
from apps.metadata.languages import language_tag, primary_language
from apps.registry.queries import named_authority

ANYWHERE = "condition"  # the one field that ListSearchMethods gives SearchSimple
LIKE = ("", "like", "=^", "contains")
RELATIONS = {"equal": "=", "greater than": ">", "less than": "<", "not equal": "!=", "<>": "!="}
OPERATORS = {"and": "AND", "#band": "AND", "or": "OR", "#or": "OR", "not": "NOT", "and not": "NOT"}
_SYNTAX = re.compile(r'["“”„«»()]')


def in_words(holder: etree._Element | None) -> str:
    """Of a `filtering-condition`: its tree or, if it has none, its `value`."""
    if holder is None:
        return ""
    return short_enough(_branch(holder, 0) or holder.get("value", "").strip())


def short_enough(text: str) -> str:
    if len(text) > MAX_CHARACTERS or len(text.split()) > 200:
        raise Invalid("The condition is too long. It may have about a hundred leaves.")
    return text


def authorities_in(holder: etree._Element) -> list[str]:
    return [name for each in holder.iter("authority") if (name := each.get("name", "").strip())]


def of_authorities(names: Iterable[str]) -> tuple[Condition, ...]:
    """The limit to any of these; none if there are none."""
    known = [Has("authority", named_authority(name).name.lower()) for name in names]
    return (any_of(known),) if known else ()


def of_languages(request: etree._Element) -> tuple[Condition, ...]:
    """A `filtering` by language chooses among a federation's indexes."""
    given = request.xpath("string(.//filtering[@name='dc:language']/@value)").split("|")
    codes = filter(None, (primary_language(language_tag(each.strip())) for each in given))
    return (any_of(known),) if (known := [Has(INDEX_LANGUAGE, each) for each in codes]) else ()


def _branch(node: etree._Element, depth: int) -> str:
    if depth >= MAX_NESTING - 2:
        raise Invalid("The condition is nested too deep.")
    pieces = []
    for child in node.iterchildren(etree.Element):
        if child.tag == "leaf":
            pieces.append(_leaf(child))
        elif child.tag == "condition" and (inner := _branch(child, depth + 1)):
            pieces.append(f"({inner})")
        elif child.tag in ("operator", "op"):
            name = (child.get("name") or child.get("value") or child.text or "").strip().lower()
            if name not in OPERATORS:
                raise Invalid(f"There is no operator '{name}'. There are: and, or, not.")
            pieces.append(OPERATORS[name])
        elif child.tag != "condition":
            raise Invalid(f"A condition cannot hold <{child.tag!s}>.")
    if pieces and pieces[-1] in OPERATORS.values():
        raise Invalid("A condition ends with an operator.")
    return " ".join(pieces)


def _leaf(leaf: etree._Element) -> str:
    attribute, given = leaf.get("attribute", ""), leaf.get("rel-op", "").strip().lower()
    value, relation = _SYNTAX.sub(" ", leaf.get("value", "")).strip(), RELATIONS.get(given, given)
    field = _field(attribute)
    label = f"{field}:" if field else ""
    if not terms(value):
        raise Invalid(f"The leaf for '{attribute}' has no value to look for.")
    if field == DATE and not compared("=" if relation in (*LIKE, "!=") else relation, value):
        raise Invalid(f"'{given} {value}' is no comparison with a date such as 2001/06/12.")
    if relation == "!=":
        return f'(NOT {label}"{value}")'
    if field == DATE:
        relation = "=" if relation in LIKE else relation
        return f"{label}{relation.removeprefix('=')}{value}"
    if relation not in (*LIKE, "="):
        raise Invalid(f"The field '{attribute}' has no rel-op '{given}'. It has = and like.")
    if relation == "=" or field in WHOLE_VALUES:
        return f'{label}"{value}"'
    words = [word for word in value.split() if not is_stop_word(word)] or value.split()
    # Without a field before it, only quotes keep a word such as NOT from being an operator.
    return "({})".format(" ".join(label + word if label else f'"{word}"' for word in words))


def _field(attribute: str) -> str:
    """Empty for anywhere. A field holds every language, so it is also its own `.alternative`."""
    name = bare(attribute)
    if field := field_named(name) or field_named(name.removesuffix(".alternative")):
        return field
    if name != ANYWHERE:
        raise Invalid(f"There is no field '{attribute}'. See ListIndexedFields.")
    return ""
