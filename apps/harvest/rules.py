"""Whether a record meets a condition, judged before it is in the index."""

from collections.abc import Collection

from django.utils.translation import gettext as _

from apps.collection.resolving import own_condition
from apps.core.errors import Invalid
from apps.index.analysis import plain_words, terms
from apps.index.conditions import (
    NOTHING,
    AllOf,
    Among,
    AnyOf,
    Condition,
    Dated,
    Has,
    Not,
    Words,
    any_of,
    day_number,
    leaves_of,
)
from apps.index.configuration import configuration
from apps.index.search_indexes import written
from apps.metadata.languages import primary_language
from apps.metadata.record import Record
from apps.metadata.types import TYPES
from apps.repository.models.sets import lineage

OURS_ALONE = ("authority", "access")


def read_rule(text: str) -> Condition:
    condition = own_condition(text) if text.strip() else NOTHING
    for leaf in leaves_of(condition):
        if isinstance(leaf, Has) and leaf.field in OURS_ALONE:
            raise Invalid(_("A source's records have no “%s” yet.") % leaf.field)
        if isinstance(leaf, Has) and leaf.field == "type" and leaf.value not in TYPES:
            facts = {"type": leaf.value, "types": ", ".join(TYPES)}
            raise Invalid(_("There is no type “%(type)s”. There are: %(types)s.") % facts)
    return condition


def meets(condition: Condition, record: Record, set_specs: Collection[str]) -> bool:
    match condition:
        case AllOf(parts):
            return all(meets(part, record, set_specs) for part in parts)
        case AnyOf(parts):
            return any(meets(part, record, set_specs) for part in parts)
        case Not(part):
            return not meets(part, record, set_specs)
        case Words():
            return _has_words(condition, record)
        case Has(field, value):
            return value.lower() in (each.lower() for each in _values(field, record, set_specs))
        case Among(field, values):
            return meets(any_of(Has(field, each) for each in values), record, set_specs)
        case Dated(first, last):
            if not (record.issued and record.issued.year):
                return False
            day = day_number(record.issued.year, record.issued.month, record.issued.day)
            return (first is None or first <= day) and (last is None or day <= last)


def _values(field: str, record: Record, set_specs: Collection[str]) -> list[str]:
    if field == "set":
        return [above for spec in set_specs for above in lineage(spec)]
    if field == "language":
        return list(map(primary_language, record.languages))
    return [record.type] if field == "type" else [each.value for each in record.identifiers]


def _has_words(words: Words, record: Record) -> bool:
    names = configuration().fields[words.field].holds if words.field else configuration().anywhere
    texts = [written(held) for name in set(names) if (held := getattr(record, name))]
    if words.is_prefix:
        start = "".join(plain_words(words.text))
        return any(word.startswith(start) for text in texts for word in plain_words(text))
    wanted = f" {' '.join(terms(words.text))} "
    return any(wanted in f" {' '.join(terms.__wrapped__(text))} " for text in texts)
