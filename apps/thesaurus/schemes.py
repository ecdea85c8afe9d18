"""A thesaurus in all its languages, as one value. It is stored: never rename a field.

Concepts and facets refer to each other by URI. A number is the short name in an address.
"""

import datetime
import enum
import functools
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping

from msgspec import Struct

from apps.index.filing import subject_key
from apps.metadata.languages import primary_language

ByLanguage = dict[str, tuple[str, ...]]
Statement = tuple[str, str]  # a predicate's URI, and its object as N-Triples has it


class Part(Struct, frozen=True, omit_defaults=True):
    pass


class Closeness(enum.StrEnum):
    """Of the equivalent, to the concept that has it."""

    EXACT = "exact"
    BROADER = "broader"
    NARROWER = "narrower"
    INEXACT = "inexact"


_OPPOSITES = {Closeness.BROADER: Closeness.NARROWER, Closeness.NARROWER: Closeness.BROADER}


class Equivalence(Part, frozen=True):
    closeness: Closeness
    union: tuple[tuple[str, ...], ...]  # of intersections of concepts, of any thesaurus


class Stamp(Part, frozen=True):
    at: datetime.datetime
    by: str


class Named(Part, frozen=True):
    number: int
    uri: str
    labels: dict[str, str] = {}  # the preferred one, by language
    notation: str = ""
    statements: tuple[Statement, ...] = ()  # what else its file said of it

    def language_for(self, wanted: str) -> str:
        """That one if it has a label in it, else the nearest."""
        if wanted in self.labels:
            return wanted
        kin = (each for each in self.labels if primary_language(each) == primary_language(wanted))
        return next(kin, "en" if "en" in self.labels else next(iter(self.labels)))

    def label(self, language: str) -> str:
        return self.labels[self.language_for(language)]


class Concept(Named, frozen=True):
    used_for: ByLanguage = {}  # non-preferred terms
    hidden: ByLanguage = {}  # they find it, but are not shown
    former: ByLanguage = {}  # its earlier names, by which it keeps its documents
    notes: dict[str, str] = {}  # on its scope
    definitions: dict[str, str] = {}
    broader: tuple[str, ...] = ()
    related: tuple[str, ...] = ()
    equivalences: tuple[Equivalence, ...] = ()
    created: Stamp | None = None
    modified: Stamp | None = None

    def names(self) -> Iterator[tuple[str, str]]:
        """Each with its language, the preferred ones first."""
        yield from self.labels.items()
        for held in (self.used_for, self.hidden, self.former):
            yield from ((language, name) for language in held for name in held[language])


class Facet(Named, frozen=True):
    members: tuple[str, ...] = ()  # concepts, and other facets


class Scheme(Part, frozen=True, dict=True):
    uri: str = ""
    base: str = ""  # against which its file's relative URIs were read
    titles: dict[str, str] = {}
    statements: tuple[Statement, ...] = ()
    concepts: dict[str, Concept] = {}
    facets: dict[str, Facet] = {}
    last_number: int = 0  # none is used twice

    @functools.cached_property
    def languages(self) -> list[str]:
        """The fullest first."""
        counts = Counter(language for each in self.concepts.values() for language in each.labels)
        return sorted({*counts, *self.titles}, key=lambda each: (-counts[each], each != "en", each))

    @functools.cached_property
    def by_number(self) -> dict[int, Concept | Facet]:
        return {each.number: each for each in map(self.at, (*self.concepts, *self.facets))}

    @functools.cached_property
    def by_key(self) -> Mapping[str, list[tuple[Concept, str, str]]]:
        """For each name, without case and accents: its concepts, with its language and spelling."""
        found = defaultdict(list)
        for concept in self.concepts.values():
            for language, name in concept.names():
                found[subject_key(name)].append((concept, language, name))
        return dict(found)

    @functools.cached_property
    def keys(self) -> Mapping[str, set[str]]:
        """For each concept, the subjects that give a document to it."""
        found = {uri: {subject_key(uri)} for uri in self.concepts}
        for key, bearers in self.by_key.items():
            # Another's non-preferred term takes no documents from the concept that is so named.
            named = [c for c, language, name in bearers if c.labels.get(language) == name]
            for concept in named or (each for each, *_ in bearers):
                found[concept.uri].add(key)
        return found

    @functools.cached_property
    def _narrower(self) -> Mapping[str, list[str]]:
        found = defaultdict(list)
        for concept in self.concepts.values():
            for uri in concept.broader:
                found[uri].append(concept.uri)
        return dict(found)

    def narrower(self, uri: str) -> list[str]:
        return self._narrower.get(uri, [])

    def below(self, *uris: str) -> list[str]:
        """These, and all that are narrower."""
        return reach(uris, self.narrower)

    def above(self, *uris: str) -> list[str]:
        """These, and all that are broader."""
        return reach(uris, lambda each: self.concepts[each].broader)

    def tops_of(self, uri: str) -> list[str]:
        """The heads of its hierarchies."""
        return [each for each in self.above(uri) if not self.concepts[each].broader]

    @functools.cached_property
    def tops(self) -> list[str]:
        return [uri for uri, each in self.concepts.items() if not each.broader]

    def within(self, uri: str) -> list[str]:
        """Every concept that a concept or a facet stands for."""
        members = reach(
            [uri], lambda each: self.facets[each].members if each in self.facets else ()
        )
        return self.below(*(each for each in members if each in self.concepts))

    def at(self, uri: str) -> Concept | Facet:
        return self.concepts.get(uri) or self.facets[uri]

    def facets_of(self, uri: str) -> list[Facet]:
        return [each for each in self.facets.values() if uri in each.members]

    def trail(self, uri: str) -> list[Concept | Facet]:
        """One way down the tree to it, without itself."""
        steps: list[Concept | Facet] = []
        while upper := [
            *getattr(self.at(uri), "broader", ()),
            *(f.uri for f in self.facets_of(uri)),
        ]:
            steps.insert(0, self.at(uri := upper[0]))
        return steps

    @functools.cached_property
    def inverses(self) -> Mapping[str, list[Equivalence]]:
        """For a concept that one of these has as its whole equivalent: the same, the other way."""
        found = defaultdict(list)
        for concept in self.concepts.values():
            for each in (e for e in concept.equivalences if len(e.union) == len(e.union[0]) == 1):
                closeness = _OPPOSITES.get(each.closeness, each.closeness)
                found[each.union[0][0]].append(Equivalence(closeness, ((concept.uri,),)))
        return dict(found)

    def parts_of(self, whole: Concept | Facet | None) -> list[Concept | Facet]:
        """One step down the tree. At its root are the facets, and the hierarchies in none."""
        if isinstance(whole, Concept):
            return [self.concepts[each] for each in self.narrower(whole.uri)]
        if whole is None:
            placed = {uri for each in self.facets.values() for uri in each.members}
            return [self.at(each) for each in (*self.facets, *self.tops) if each not in placed]
        members = set(whole.members)
        found = map(self.at, whole.members)
        return [e for e in found if isinstance(e, Facet) or members.isdisjoint(e.broader)]


def reach(starts: Iterable[str], step: Callable[[str], Iterable[str]]) -> list[str]:
    """Each once, the nearest first."""
    found = list(met := dict.fromkeys(starts))
    for each in found:
        for other in step(each):
            if other not in met:
                met[other] = None
                found.append(other)
    return found
