"""The changes that an editor can make to a scheme. Each keeps it sound, or raises Invalid."""

import enum
import uuid
from collections.abc import Collection, Iterable, Mapping, Sequence

from django.utils.translation import gettext as _
from msgspec import structs

from apps.core.errors import Invalid
from apps.index.filing import subject_key
from apps.thesaurus import checking
from apps.thesaurus.schemes import Concept, Facet, Scheme, Stamp


class Move(enum.StrEnum):
    NODE = "MOVE_NODE_ONLY"
    SUBTREE = "MOVE_NODE_AND_SUBTREE"
    CONNECT = "CONNECT_NODE_AND_SUBTREE"


class Editor:
    """`scheme` is the result so far. Refusals name terms in `language`."""

    def __init__(self, scheme: Scheme, stamp: Stamp, language: str) -> None:
        self.scheme, self._stamp, self._language = scheme, stamp, language

    def _identity(self) -> tuple[int, str]:
        self.scheme = structs.replace(self.scheme, last_number=self.scheme.last_number + 1)
        return self.scheme.last_number, uuid.uuid4().urn

    def new_concept(self, labels: Mapping[str, str], broader: Iterable[str] = ()) -> Concept:
        """It has yet to be saved."""
        return Concept(*self._identity(), dict(labels), broader=tuple(broader), created=self._stamp)

    def new_facet(self, labels: Mapping[str, str]) -> Facet:
        return Facet(*self._identity(), dict(labels))

    def _put(self, concepts: Iterable[Concept]) -> None:
        held = self.scheme.concepts
        changed = {
            each.uri: structs.replace(each, modified=self._stamp)
            for each in concepts
            if each != held.get(each.uri)
        }
        self.scheme = structs.replace(self.scheme, concepts=held | changed)

    def save(self, concept: Concept, narrower: Collection[str] | None = None) -> None:
        """Relations are kept at both of their ends."""
        before, uri = self.scheme, concept.uri
        checking.check_names(before, concept)
        if uri in concept.related:
            raise Invalid(_("A term cannot be related to itself."))
        old = before.concepts.get(uri, concept)
        others = {each: before.concepts[each] for each in (*old.related, *concept.related)}
        for each, other in others.items():
            related = _with(other.related, uri, each in concept.related)
            others[each] = structs.replace(other, related=related)
        others[uri] = with_former_names(concept, old)
        for each in () if narrower is None else {*narrower, *before.narrower(uri)}:
            other = others.get(each) or before.concepts[each]
            broader = _with(other.broader, uri, each in (narrower or ()))
            others[each] = structs.replace(other, broader=broader)
        self._put(others.values())
        checking.check_relations(before, self.scheme, uri, self._language)

    def add_all(self, language: str, names: Sequence[str], under: str) -> None:
        before, keys = self.scheme, list(map(str.casefold, names))
        for name in (name for name, key in zip(names, keys, strict=True) if keys.count(key) > 1):
            raise Invalid(_("“%s” is given twice.") % name)
        made = [self.new_concept({language: each}, [under]) for each in names]
        for each in made:
            checking.check_names(before, each)
        self._put(made)

    def delete(self, uri: str) -> None:
        """Its narrower terms take its place."""
        self._lift_narrower(uri, {*self.scheme.concepts[uri].broader})
        self._remove({uri})

    def _lift_narrower(self, uri: str, to: set[str]) -> None:
        children = [self.scheme.concepts[each] for each in self.scheme.narrower(uri)]
        self._put(
            structs.replace(each, broader=tuple(sorted({*each.broader, *to} - {uri})))
            for each in children
        )
        for facet in self.scheme.facets_of(uri):
            members = dict.fromkeys((*facet.members, *(each.uri for each in children)))
            self.save_facet(structs.replace(facet, members=tuple(members)))

    def delete_hierarchy(self, top: str) -> None:
        """What is also in another hierarchy stays."""
        elsewhere = self.scheme.below(*(each for each in self.scheme.tops if each != top))
        self._remove(set(self.scheme.below(top)).difference(elsewhere))

    def _remove(self, gone: set[str]) -> None:
        def kept(uris: tuple[str, ...]) -> tuple[str, ...]:
            return tuple(each for each in uris if each not in gone)

        scheme = self.scheme
        self.scheme = structs.replace(
            scheme,
            concepts={uri: each for uri, each in scheme.concepts.items() if uri not in gone},
            facets={
                uri: structs.replace(each, members=kept(each.members))
                for uri, each in scheme.facets.items()
                if uri not in gone
            },
        )
        self._put(
            structs.replace(
                each,
                broader=kept(each.broader),
                related=kept(each.related),
                equivalences=tuple(
                    e for e in each.equivalences if all(map(gone.isdisjoint, e.union))
                ),
            )
            for each in self.scheme.concepts.values()
        )

    def move(self, uri: str, leaving: str, under: str, how: Move) -> None:
        """Out of the hierarchy whose head is `leaving`."""
        scheme = self.scheme
        concept = scheme.concepts[uri]
        left = {each for each in concept.broader if leaving in scheme.tops_of(each)}
        if how is Move.NODE:
            self._lift_narrower(uri, left)
        staying = [each for each in concept.broader if how is Move.CONNECT or each not in left]
        self.save(structs.replace(concept, broader=tuple(dict.fromkeys([*staying, under]))))

    def save_facet(self, facet: Facet) -> None:
        if not facet.labels or max(map(len, facet.labels.values())) > checking.MAX_NAME_LENGTH:
            raise Invalid(_("A facet needs a short name in one language at least."))
        old = self.scheme.facets.get(facet.uri)
        for language, name in facet.labels.items() - (old.labels.items() if old else set()):
            others = (each for each in self.scheme.facets.values() if each.uri != facet.uri)
            if any(subject_key(e.labels.get(language, "")) == subject_key(name) for e in others):
                raise Invalid(_("There is already a facet “%s”.") % name)
        self.scheme = structs.replace(self.scheme, facets=self.scheme.facets | {facet.uri: facet})
        checking.check_order(self.scheme, self._language)

    def place(self, uri: str, facets: Collection[str]) -> None:
        """In these facets and no others."""
        for facet in list(self.scheme.facets.values()):
            if (members := _with(facet.members, uri, facet.uri in facets)) != facet.members:
                self.save_facet(structs.replace(facet, members=members))

    def delete_facet(self, uri: str) -> None:
        """Its members stay."""
        self._remove({uri})


def with_former_names(concept: Concept, old: Concept) -> Concept:
    """A name that it no longer has still finds its documents."""
    former = dict(concept.former)
    names = {(language, subject_key(name)) for language, name in concept.names()}
    for language, name in old.labels.items():
        if (language, subject_key(name)) not in names:
            former[language] = (*former.get(language, ()), name)
    for language, name in concept.labels.items():
        former[language] = _with(former.get(language, ()), name, False)
    return structs.replace(concept, former={key: names for key, names in former.items() if names})


def _with(held: tuple[str, ...], one: str, is_wanted: bool) -> tuple[str, ...]:
    if is_wanted:
        return held if one in held else (*held, one)
    return tuple(each for each in held if each != one)
