"""Completing what someone types, from the records that they may read."""

from collections import Counter

from apps.index.analysis import plain_words
from apps.index.engine.filters import every
from apps.index.hits import load_hits
from apps.index.matching import Matcher
from apps.index.queries import Search, search
from apps.index.wording import read_wording
from apps.metadata.record import Name
from apps.registry.actors import Actor

SAMPLE = 100  # documents looked at
SHOWN = 10
MAX_TYPED = 40
SHORTEST, COMPLETIONS, TITLES = 2, 5, 3


def suggest_searches(actor: Actor, typed: str) -> list[str]:
    """The text with its last word finished as it most often is, then titles that hold it."""
    before, _, last = typed[:200].rpartition(" ")
    if len(words := plain_words(last)) != 1 or len(last) < SHORTEST or not last.isalnum():
        return []
    wording = read_wording(before)
    matcher = Matcher(actor, [wording.condition] if wording.pieces else [])
    found = matcher.engine.values_beginning("words", words[0], matcher.scope, limit=COMPLETIONS)
    finished = [f"{before} {last}{word[len(words[0]) :]}".strip() for word, _ in found]
    if not (before and finished):
        return finished
    hits = search(actor, Search(finished[0], limit=SHOWN)).hits
    titles = [hit.record.title for hit in hits if typed.lower() in hit.record.title.lower()]
    return list(dict.fromkeys([*finished, *titles[:TITLES]]))


def suggest_names(actor: Actor, typed: str) -> list[Name]:
    """Those whose family name begins so, the commonest first, with any ORCID iD that is known."""
    typed = typed[:MAX_TYPED]
    matcher = Matcher(actor)
    query = every([matcher.scope, ("creator__startswith", typed)])
    found = matcher.engine.search(query, end_offset=SAMPLE, sort_by=["-number"])["results"]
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
