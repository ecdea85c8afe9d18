"""One language of a thesaurus, in which each term has a name of its own. MTS and forms use them."""

import functools
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from apps.core.errors import Invalid
from apps.index.filing import filing_key, subject_key
from apps.metadata.languages import language_tag
from apps.thesaurus.models import Thesaurus
from apps.thesaurus.queries import Shelved, Term, scheme_at
from apps.thesaurus.schemes import Concept, Scheme


@dataclass(frozen=True)
class Vocabulary:
    shelved: Shelved
    language: str

    @property
    def thesaurus(self) -> Thesaurus:
        return self.shelved.thesaurus

    @property
    def scheme(self) -> Scheme:
        return self.shelved.scheme

    @property
    def name(self) -> str:
        return self.thesaurus.name + self.language

    def name_of(self, uri: str) -> str:
        """From another language if it has none in this."""
        return _names(self.shelved.digest, self.language)[0][uri]

    def names_of(self, uris: Sequence[str]) -> list[str]:
        return list(map(self.name_of, self.in_order(uris)))

    def in_order(self, uris: Sequence[str]) -> list[str]:
        return sorted(uris, key=lambda uri: (filing_key(name := self.name_of(uri)), name))

    def has(self, uri: str) -> bool:
        return uri in self.scheme.concepts and self.language in self.scheme.concepts[uri].labels

    def seek(self, name: str) -> list[Concept]:
        """The term so named, or else those that the name stands for."""
        if uri := _names(self.shelved.digest, self.language)[1].get(name.casefold()):
            return [self.scheme.concepts[uri]]
        bearers = self.scheme.by_key.get(subject_key(name), ())
        return list(
            {c.uri: c for c, language, _name in bearers if language == self.language}.values()
        )

    def find(self, name: str) -> Concept:
        if len(found := self.seek(name)) == 1:
            return found[0]
        if found:
            names = "; ".join(self.names_of([each.uri for each in found])[:10])
            raise Invalid(
                _("“%(name)s” may be any of: %(names)s.") % {"name": name, "names": names}
            )
        facts = {"thesaurus": self.name, "name": name}
        raise Invalid(_("%(thesaurus)s has no term “%(name)s”.") % facts)

    def find_preferred(self, name: str) -> Concept:
        """Where taking a non-preferred name for its term would do harm."""
        own = self.name_of((found := self.find(name)).uri)
        if subject_key(own) != subject_key(name):
            raise Invalid(_("“%(name)s” only stands for “%(own)s”.") % {"name": name, "own": own})
        return found


@functools.lru_cache(maxsize=64)
def _names(digest: str, language: str) -> tuple[dict[str, str], dict[str, str]]:
    """By URI, and back. Namesakes are told apart by a broader term, or else by their numbers."""
    concepts = scheme_at(digest).concepts
    names = {uri: each.label(language) for uri, each in concepts.items()}
    for by_number in (False, True):
        counts = Counter(map(str.casefold, names.values()))
        for uri, concept in concepts.items():
            if counts[names[uri].casefold()] > 1 and (by_number or concept.broader):
                mark = concept.number if by_number else concepts[concept.broader[0]].label(language)
                names[uri] = f"{concept.label(language)} ({mark})"
    return names, {name.casefold(): uri for uri, name in names.items()}


def vocabularies(among: Sequence[Shelved]) -> Iterator[Vocabulary]:
    return (Vocabulary(each, language) for each in among for language in each.scheme.languages)


def find_vocabulary(name: str, among: Sequence[Shelved]) -> Vocabulary:
    """As `unescofr`, `unescofrench`, or for its fullest language, `unesco`."""
    wanted = name.strip().lower()
    for each in sorted(vocabularies(among), key=lambda each: -len(each.thesaurus.name)):
        rest = wanted.removeprefix(each.thesaurus.name.lower())
        if rest != wanted and (not rest or each.language in (rest, language_tag(rest).lower())):
            return each
    raise Invalid(_("'%s' is not a valid thesaurus.") % name)


def vocabulary_of(term: Term, language: str, among: Sequence[Shelved]) -> Vocabulary:
    shelved = next(each for each in among if each.thesaurus == term.thesaurus)
    return Vocabulary(shelved, term.concept.language_for(language))
