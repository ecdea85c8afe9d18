"""Completing what a depositor types, from the records that they may read."""

from collections import Counter

from haystack.query import SQ, SearchQuerySet

from apps.index.hits import load_hits
from apps.index.queries import Search, scope_of, search
from apps.metadata.record import Name
from apps.registry.actors import Actor
from apps.repository import access

SAMPLE = 100  # documents looked at
SHOWN = 10
MAX_TYPED = 40


def suggest_names(actor: Actor, typed: str) -> list[Name]:
    """Those whose family name begins so, the commonest first, with any ORCID iD that is known."""
    typed = typed[:MAX_TYPED]
    condition = scope_of(sorted(access.keys_of(actor)), {}) & SQ(creator__startswith=typed)
    found = SearchQuerySet().order_by("-number").filter(condition)[:SAMPLE]
    hits = load_hits(actor, {int(each.pk): 0 for each in found}, None)
    names = Counter(name for hit in hits for name in hit.record.creators)
    fitting = [n for n, _ in names.most_common() if n.inverted.lower().startswith(typed.lower())]
    return fitting[:SHOWN]


def suggest_values(actor: Actor, field: str, typed: str) -> list[str]:
    """Of `container` or `publisher`: values that hold what was typed, found by its whole words."""
    words = typed.rpartition(" ")[0] or typed  # the last may be unfinished
    hits = search(actor, Search(words, limit=SAMPLE)).hits
    values = Counter(getattr(hit.record, field) for hit in hits)
    return [value for value, _ in values.most_common() if typed.lower() in value.lower()][:SHOWN]
