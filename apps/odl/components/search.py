"""ODL-Search: a set is `qlang/query/start/stop`."""

import re

from apps.core.errors import Invalid
from apps.index.conditions import NOTHING, Condition, Has, Not, all_of, any_of
from apps.index.fields import field_named, holding
from apps.index.queries import MAX_DEPTH, Search, must_be_whole, search
from apps.index.similarity import likeness_to
from apps.index.wording import MAX_PIECES
from apps.oai.views import VERBS
from apps.odl.component import Component
from apps.odl.identifiers import Names
from apps.odl.listing import Listing, queries_or_catalogue, span
from apps.registry.actors import STRANGER
from apps.repository.queries.documents import find_version

_TERM = re.compile(r"([+-]?)(?:((?:dc:)?[A-Za-z]+):(?!//)(?=.))?(.*)")
MOST_EXAMPLES = 20


def query_in(spec: str) -> tuple[str, str, range]:
    """The query may have slashes."""
    language, _, rest = spec.partition("/")
    if len(parts := rest.rsplit("/", 2)) < 3:
        raise Invalid("Here a set is written as language/query/start/stop.")
    return language, parts[0], span(*parts[1:])


def by_terms(query: str) -> Condition:
    """Any of the terms, but all that have + and none that have -."""
    signed: dict[str, list[Condition]] = {"": [], "+": [], "-": []}
    for term in query.split()[:MAX_PIECES]:
        sign, name, word = next(_TERM.finditer(term)).groups()
        if (field := field_named(name) if name else "") is None:
            raise Invalid(f"This library does not index a field '{name}'.")
        if condition := holding(field, word):
            signed[sign].append(condition)
    wanted = [any_of(signed[""] + signed["+"])] if signed[""] else []
    parts = [*wanted, *signed["+"], *map(Not, signed["-"])]
    return all_of(parts) if parts else NOTHING


def by_examples(query: str) -> Condition:
    names, given = Names(), query.split(",")
    if len(given) > MOST_EXAMPLES:
        raise Invalid(f"Give at most {MOST_EXAMPLES} identifiers.")
    documents = [names.document(STRANGER, each) for each in given]
    others = (Not(Has("number", str(each.pk))) for each in documents)
    return all_of([likeness_to([find_version(each).record for each in documents]), *others])


LANGUAGES = {"odlsearch1": by_terms, "odlsearch2": by_examples}


def results(listing: Listing) -> list[str]:
    language, query, wanted = query_in(listing.set)
    if language not in LANGUAGES:
        raise Invalid(f"The query languages are {' and '.join(LANGUAGES)}, not '{language}'.")
    if wanted.start >= MAX_DEPTH:
        raise Invalid(f"Only the first {MAX_DEPTH} results can be reached.")
    condition = LANGUAGES[language](query)

    def fetch(offset: int, limit: int) -> tuple[list[str], int]:
        found = search(STRANGER, Search(condition=condition, offset=offset, limit=limit))
        must_be_whole(found.gaps)
        return listing.documents([hit.number for hit in found.hits]), found.count

    return listing.ranged(range(wanted.start, min(wanted.stop, MAX_DEPTH)), fetch)


COMPONENT = Component(
    "Search",
    {
        **{name: VERBS[name] for name in ("ListMetadataFormats", "GetRecord")},
        **queries_or_catalogue(results),
    },
)
