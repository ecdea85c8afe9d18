"""What a thesaurus may not be: circular, or of two minds about a name."""

import graphlib

from django.utils.translation import gettext as _

from apps.core.errors import Invalid
from apps.index.filing import subject_key
from apps.metadata.languages import language_name
from apps.thesaurus.schemes import Concept, Scheme

MAX_NAME_LENGTH = 500


def check_order(scheme: Scheme, language: str) -> None:
    above = {uri: each.broader for uri, each in scheme.concepts.items()}
    above |= {uri: each.members for uri, each in scheme.facets.items()}
    try:
        graphlib.TopologicalSorter(above).prepare()
    except graphlib.CycleError as error:
        ring = " › ".join(scheme.at(each).label(language) for each in error.args[1][:20])
        raise Invalid(_("A term would be below itself: %s.") % ring) from error


def check_names(scheme: Scheme, concept: Concept) -> None:
    """Only those that are new to it: published thesauri have clashes of their own."""
    if not concept.labels:
        raise Invalid(_("A term needs a name in one language at least."))
    before = scheme.concepts.get(concept.uri) or Concept(0, "")
    kept = {(language, name.casefold()) for language, name in before.names()}
    for language, name in concept.names():
        if not 0 < len(name) <= MAX_NAME_LENGTH:
            raise Invalid(_("A name must have from 1 to %d characters.") % MAX_NAME_LENGTH)
        key, is_preferred = name.casefold(), concept.labels.get(language) == name
        was_so = before.labels.get(language, "").casefold() == key
        if was_so if is_preferred else (language, key) in kept:
            continue
        for other, its_language, spelling in scheme.by_key.get(subject_key(name), ()):
            is_same = its_language == language and spelling.casefold() == key
            if is_same and other.uri != concept.uri:
                raise Invalid(_clash(other, language, spelling))
    for language, names in concept.used_for.items():
        own = concept.labels.get(language)
        if own in names and own not in before.used_for.get(language, ()):
            raise Invalid(_("“%s” cannot be both preferred and not preferred.") % own)


def _clash(other: Concept, language: str, name: str) -> str:
    facts = {"name": name, "language": language_name(language), "term": other.label(language)}
    if other.labels.get(language) == name:
        return _("There is already a term “%(name)s” in %(language)s.") % facts
    return _("“%(name)s” already stands for “%(term)s” in %(language)s.") % facts


def check_relations(before: Scheme, after: Scheme, uri: str, language: str) -> None:
    """Of the concept that has changed, and of all that have moved with it."""
    check_order(after, language)
    for each in after.below(uri):
        concept, old = after.concepts[each], before.concepts.get(each)
        if not concept.related:
            continue
        kin = {*after.above(each), *after.below(each)}
        known = {*before.above(each), *before.below(each)} & {*old.related} if old else set()
        for other in kin.intersection(concept.related) - known:
            facts = {"one": concept.label(language), "other": after.at(other).label(language)}
            problem = _("“%(one)s” and “%(other)s” cannot be related: one is within the other.")
            raise Invalid(problem % facts)
