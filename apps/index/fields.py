"""The names by which a search asks for a field, and what a value means in each."""

import re
from collections.abc import Iterator
from typing import Any

from django.dispatch import receiver

from apps.index.analysis import UNSPACED_RUN, terms
from apps.index.conditions import (
    NOTHING,
    Condition,
    Dated,
    Has,
    Words,
    all_of,
    any_of,
    compared,
    period,
)
from apps.index.configuration import DATE, FIXED_FIELDS, WHOLE_VALUES, bare, configuration
from apps.metadata.identifiers import bare_doi
from apps.metadata.languages import language_tag, primary_language
from apps.metadata.types import TYPES
from apps.repository.actions.shapes import key_wanted
from apps.repository.models import AddedField, Set

ADDED = "added:"  # before the key of a field that the library has added to its form
_RANGE = re.compile(r"(.*?)\.\.(.*)|(\d{4})[-–](\d{4})")
_COMPARISON = re.compile(r"([<>]=?|)(.*)")
_POSSESSIVE = re.compile(r"['’]s\b")
_PREFIX = re.compile(r"(.*?)(\w{2,})\*\W*")


def field_named(name: str) -> str | None:
    key = bare(name)
    if (found := configuration().names.get(key) or FIXED_FIELDS.get(key)) or not key.isalpha():
        return found
    return ADDED + key if AddedField.objects.filter(key=key).exists() else None


@receiver(key_wanted)
def _is_taken(key: str, **_signal: Any) -> bool:
    return key in configuration().names or key in FIXED_FIELDS


def holding(field: str, value: str, *, as_phrase: bool = False) -> Condition | None:
    """None if the value has nothing to look for."""
    if field == DATE:
        return _dates(value) or NOTHING
    if field.startswith(ADDED):
        found = [Has("added", f"{field.removeprefix(ADDED)}={term}") for term in terms(value)]
        return all_of(found) if found else None
    if field in WHOLE_VALUES:
        return Has(field, _whole_value(field, value))
    if as_phrase and "," in value and field and "creators" in _held_in(field):
        family, _, given = value.partition(",")  # as lists write a name
        return any_of([Words(value, field), Words(f"{given} {family}", field)])
    if as_phrase:
        return Words(value, field) if terms(value) else None
    words = [each for word in value.split() for each in _words(word, field) if terms(each.text)]
    return all_of(words) if words else None


def _held_in(field: str) -> tuple[str, ...]:
    return configuration().fields[field].holds if field in configuration().fields else ()


def _words(run: str, field: str) -> Iterator[Words]:
    """Without spaces to go by, each pair of neighbouring characters stands for a word."""
    for place, part in enumerate(UNSPACED_RUN.split(_POSSESSIVE.sub("", run))):
        if place % 2 and len(part) > 2:
            yield from (Words(part[start : start + 2], field) for start in range(len(part) - 1))
        elif prefix := _PREFIX.fullmatch(part):
            yield from (Words(prefix[1], field), Words(prefix[2], field, is_prefix=True))
        else:
            yield Words(part, field)


def _dates(text: str) -> Dated | None:
    if match := _RANGE.fullmatch(text):
        start, end = match[1] or match[3] or "", match[2] or match[4] or ""
        first, last = period(start), period(end)
        if (start and not first) or (end and not last):
            return None
        low, high = first.first if first else None, last.last if last else None
        return None if low and high and low > high else Dated(low, high)
    match = _COMPARISON.fullmatch(text)
    return compared(match[1] or "=", match[2]) if match else None


def _whole_value(field: str, value: str) -> str:
    if field == "type":
        labelled = (key for key, label in TYPES.items() if label.lower() == value.lower())
        return next(labelled, value.lower())
    if field == "language":
        return primary_language(language_tag(value)) or value
    if field == "set":
        named = Set.objects.filter(spec__iexact=value.replace(";", ":"))
        return named.values_list("spec", flat=True).first() or value.replace(";", ":")
    return (bare_doi(value) or value).lower()
