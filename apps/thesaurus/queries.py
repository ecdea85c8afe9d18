"""Reading thesauri. A process keeps each edition that it has read, by its digest."""

import functools
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import msgspec
from django.db.models import F
from django.utils.translation import gettext as _

from apps.core.errors import NotFound
from apps.index.conditions import Among, Condition
from apps.index.engine.filters import every
from apps.index.filing import filing_key, subject_key
from apps.index.matching import Matcher
from apps.registry.actors import Actor
from apps.thesaurus.models import DRAFT, Edition, Thesaurus
from apps.thesaurus.schemes import Concept, Equivalence, Facet, Scheme

FIELD = "topic"  # of the index


class Shelved(NamedTuple):
    """A thesaurus with one of its editions."""

    thesaurus: Thesaurus
    scheme: Scheme
    digest: str


class Term(NamedTuple):
    thesaurus: Thesaurus
    scheme: Scheme
    concept: Concept | Facet

    @property
    def reference(self) -> str:
        return f"{self.thesaurus.name}/{self.concept.number}"

    @property
    def path(self) -> str:
        return f"/thesauri/{self.reference}/"

    @property
    def condition(self) -> Condition:
        """Its documents, with those of all that is narrower."""
        return Among(FIELD, tuple(sorted(self.keys)))

    @property
    def keys(self) -> set[str]:
        return {
            key for each in self.scheme.within(self.concept.uri) for key in self.scheme.keys[each]
        }


@functools.lru_cache(maxsize=24)
def scheme_at(digest: str) -> Scheme:
    content = Edition.objects.filter(digest=digest).values_list("content", flat=True).first()
    if content is None:
        raise NotFound(_("The thesaurus has just changed. Try again."))
    return msgspec.json.decode(content, type=Scheme)


def _shelved(editions: Iterable[Edition]) -> list[Shelved]:
    return [Shelved(each.thesaurus, scheme_at(each.digest), each.digest) for each in editions]


def releases(name: str | None = None) -> list[Shelved]:
    """The latest of each thesaurus, which is all that readers see."""
    latest = Edition.objects.filter(number=F("thesaurus__release"), number__gt=DRAFT)
    latest = latest if name is None else latest.filter(thesaurus__name__iexact=name)
    return _shelved(
        latest.select_related("thesaurus").defer("content").order_by("thesaurus__title")
    )


def any_released() -> bool:
    return Thesaurus.objects.filter(release__gt=DRAFT).exists()


def find_release(name: str) -> Shelved:
    if name.isprintable() and (found := releases(name)):
        return found[0]
    raise NotFound(_("There is no thesaurus “%s”.") % name)


def edition_of(thesaurus: Thesaurus, number: int = DRAFT) -> Scheme:
    if found := thesaurus.editions.filter(number=number).values_list("digest", flat=True).first():
        return scheme_at(found)
    raise NotFound(_("There is no such release."))


def draft_of(thesaurus: Thesaurus) -> Shelved:
    return _shelved(thesaurus.editions.filter(number=DRAFT).defer("content"))[0]


def differences(thesaurus: Thesaurus, language: str) -> dict[str, list[str]]:
    """The names of the terms in which the draft differs from the release."""
    if not thesaurus.release:
        return {}
    now, before = (edition_of(thesaurus, each).concepts for each in (DRAFT, thesaurus.release))
    return {
        _("New"): [now[uri].label(language) for uri in now if uri not in before],
        _("Changed"): [c.label(language) for uri, c in now.items() if before.get(uri, c) != c],
        _("Deleted"): [before[uri].label(language) for uri in before if uri not in now],
    }


def has_unreleased_changes(thesaurus: Thesaurus) -> bool:
    both = thesaurus.editions.filter(number__in=[DRAFT, thesaurus.release])
    return not thesaurus.release or len(set(both.values_list("digest", flat=True))) > 1


def seen_by(actor: Actor) -> list[Shelved]:
    """The draft of each that the actor edits, and the release of the others."""
    drafts = Edition.objects.filter(thesaurus__in=Thesaurus.objects.edited_by(actor), number=DRAFT)
    own = _shelved(drafts.select_related("thesaurus").defer("content"))
    return list({each.thesaurus.pk: each for each in (*releases(), *own)}.values())


def find_term(reference: str) -> Term:
    """A released one, as `thesaurus/number`."""
    name, _slash, number = reference.partition("/")
    thesaurus, scheme, _digest = find_release(name)
    if found := number.isdecimal() and len(number) < 10 and scheme.by_number.get(int(number)):
        return Term(thesaurus, scheme, found)
    raise NotFound(_("“%s” has no such term, or no longer has it.") % thesaurus)


def term_at(uri: str, among: Sequence[Shelved]) -> Term | None:
    found = (
        Term(t, scheme, scheme.concepts[uri]) for t, scheme, _ in among if uri in scheme.concepts
    )
    return next(found, None)


def inverse_equivalences(concept: Concept, among: Sequence[Shelved]) -> list[Equivalence]:
    return [e for each in among for e in each.scheme.inverses.get(concept.uri, ())]


def equivalences_of(concept: Concept, among: Sequence[Shelved]) -> list[Equivalence]:
    """Those that it states, and those that other concepts state of it."""
    return list(dict.fromkeys([*concept.equivalences, *inverse_equivalences(concept, among)]))


def terms_named(name: str, among: Sequence[Shelved]) -> list[Term]:
    """Those that a document with this subject belongs to."""
    key = subject_key(name)
    return [
        Term(thesaurus, scheme, concept)
        for thesaurus, scheme, _digest in among
        for concept in {each.uri: each for each, *_ in scheme.by_key.get(key, ())}.values()
        if key in scheme.keys[concept.uri]
    ]


class Completion(NamedTuple):
    term: Term
    language: str
    name: str  # the one that has the typed letters, which may not be the preferred one

    @property
    def preferred(self) -> str:
        return self.term.concept.label(self.language)


def completions(typed: str, among: Sequence[Shelved], limit: int) -> list[Completion]:
    """In any language. Names that begin so come first, and short ones before long."""
    if not (wanted := subject_key(typed)):
        return []

    def candidates() -> Iterator[tuple[tuple[bool, bool, int, str], Completion]]:
        for thesaurus, scheme, _digest in among:
            for key in (each for each in scheme.by_key if wanted in each):
                for concept, language, name in scheme.by_key[key]:
                    is_inside = not key.startswith(wanted)
                    rank = (is_inside, concept.labels.get(language) != name, len(key), key)
                    yield rank, Completion(Term(thesaurus, scheme, concept), language, name)

    found: dict[tuple[str, str], Completion] = {}
    for _rank, each in sorted(candidates(), key=lambda pair: pair[0]):
        found.setdefault((each.term.reference, each.preferred), each)
        if len(found) == limit:
            break
    return list(found.values())


def in_order(parts: Iterable[Concept | Facet], language: str) -> list[Concept | Facet]:
    """Facets first, by their notation if they have one."""
    return sorted(
        parts,
        key=lambda each: (
            isinstance(each, Concept),
            each.notation if isinstance(each, Facet) else "",
            filing_key(each.label(language)),
            each.number,
        ),
    )


def sizes(actor: Actor, terms: Sequence[Term]) -> list[int]:
    """How many documents the actor would find by each."""
    matcher, keys = Matcher(actor), [each.keys for each in terms]
    used = matcher.engine.frequencies(FIELD, set().union(*keys)).keys()
    limits = (Among(FIELD, tuple(each & used)) for each in keys)
    return [
        matcher.engine.count(every([matcher.scope, matcher.limit(each)])) if each.values else 0
        for each in limits
    ]
