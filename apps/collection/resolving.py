"""From a collection's words, parent and sources to one condition."""

import re
from collections.abc import Iterable

from django.utils.translation import gettext as _

from apps.collection.models import Collection
from apps.core.errors import Invalid
from apps.index.conditions import FULL_TEXT, NOTHING, Condition, Has, all_of, any_of, leaves_of
from apps.index.wording import MAX_CHARACTERS, read_wording

MAX_DEPTH = 20


def own_condition(text: str) -> Condition:
    """A search forgives what makes no sense. A collection lasts, so here it is refused."""
    if len(text) > MAX_CHARACTERS:
        raise Invalid(_("A condition may have %d characters.") % MAX_CHARACTERS)
    wording = read_wording(text)
    if wording.unknown_fields:
        problem = _("There is no field “%s”. If it is a word, put it in quotation marks.")
        raise Invalid(problem % wording.unknown_fields[0])
    bare = re.sub(r'"[^"]*"', "x", text)
    if bare.count("(") != bare.count(")") or re.search(r'"|\b(AND|OR|NOT)\s*(\)|$)', bare):
        raise Invalid(_("The condition is unfinished: look at its brackets, quotes and last word."))
    leaves = list(leaves_of(wording.condition))
    if NOTHING in leaves:
        raise Invalid(_("The condition has no words to look for, or a date or range that is none."))
    if any(getattr(leaf, "field", "") == FULL_TEXT for leaf in leaves):
        raise Invalid(_("A condition concerns the record, not the text of the files."))
    return wording.condition


def resolve(
    collection: Collection, sources: Iterable[Collection], within: tuple[int, ...] = ()
) -> Condition:
    """`within` are the collections that this one is being worked out for."""
    sources = list(sources)
    if not (collection.set_id or sources or collection.condition.strip()):
        raise Invalid(_("Give a condition, or collections to make it from."))
    return _resolved(collection, sources, within)


def _resolved(
    collection: Collection, sources: list[Collection], within: tuple[int, ...]
) -> Condition:
    if collection.set:
        return Has("set", collection.set.spec)
    if len(within) > MAX_DEPTH:
        raise Invalid(_("Collections may be nested or composed %d deep.") % MAX_DEPTH)
    inner = (*within, collection.pk)
    parts = [own_condition(collection.condition)] if collection.condition.strip() else []
    if any(each.pk in inner for each in sources):
        raise Invalid(_("A collection cannot be made from itself, or from one made from it."))
    if sources:
        each = (resolve(source, source.sources.all(), inner) for source in sources)
        parts.append((all_of if collection.needs_all_sources else any_of)(each))
    if (parent := collection.parent) and parent.pk not in within:
        others = list(parent.sources.all())
        if collection in others:  # a whole that is made from its parts asks only the rest of them
            others = [s for s in others if parent.needs_all_sources and s != collection]
        parts.append(_resolved(parent, others, inner))
    return all_of(parts)
