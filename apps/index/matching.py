"""Conditions as Haystack's filters, and the filter that keeps an actor to what they may read."""

from collections.abc import Sequence

from haystack.query import SQ

from apps.index.analysis import plain_words, terms
from apps.index.conditions import (
    EVERYTHING,
    FULL_TEXT,
    INDEX_LANGUAGE,
    AllOf,
    Among,
    AnyOf,
    Condition,
    Dated,
    Has,
    Not,
    Words,
)
from apps.index.engine import Scored
from apps.index.engine.filters import Filter, best_of, either, every, none_of
from apps.index.languages import native_stems
from apps.index.reading import open_index
from apps.index.search_indexes import text_field
from apps.registry.actors import Actor
from apps.repository import access

MAX_COMPLETIONS = 50
LEAST_NATIVE_WEIGHT = 0.1


class Matcher:
    """For one actor and one moment. Raises IndexUnavailable while there is no index."""

    def __init__(
        self,
        actor: Actor,
        within: Sequence[Condition] = (),
        asked: Condition = EVERYTHING,
        *,
        browsing: bool = False,
    ) -> None:
        """What will be `asked` only spares the indexes that can have none of it."""
        self.opened = open_index([*within, asked], browsing=browsing)
        self.engine = self.opened.engine
        self._keys = sorted(access.keys_of(actor))
        self._languages = self.engine.shares("stemmed")
        self.terms: set[str] = set()  # to be marked in the results
        limits: list[Filter] = [("readers__in", self._keys)]
        if concealed := self.opened.concealed:  # they would still show in counts and facets
            limits.append(none_of([("number__in", concealed)]))
        self.scope = every([*limits, *map(self.limit, within)])

    def ranking(self, condition: Condition) -> SQ:
        return every([self._filter(condition, is_scored=True, in_files=True)])

    def limit(self, condition: Condition, *, in_files: bool = False) -> SQ:
        """It adds no score. Kept to the record, it is also the same for every reader."""
        return every([self._filter(condition, is_scored=False, in_files=in_files)])

    def _filter(self, condition: Condition, *, is_scored: bool, in_files: bool) -> Filter:
        match condition:
            case Words():
                return self._words(condition, is_scored, in_files)
            case Has(field, _) if field == INDEX_LANGUAGE:
                return every([])
            case Has(field, value):
                return f"{field}__exact", value
            case Among(field, values):
                return f"{field}__in", list(self.engine.frequencies(field, values))
            case Dated(first, last):
                return "date__range", (first, last)
            case Not(part):
                inner = self._filter(part, is_scored=False, in_files=in_files)
                return none_of([inner])
            case AllOf(parts) | AnyOf(parts):
                filters = [self._filter(p, is_scored=is_scored, in_files=in_files) for p in parts]
                if isinstance(condition, AllOf):
                    return every(filters)
                return best_of(filters) if condition.counts_once else either(filters)

    def _words(self, words: Words, is_scored: bool, in_files: bool) -> Filter:
        forms = self._forms(words)
        if is_scored:
            self.terms.update(term for _, text, _ in forms for term in terms(text))
        factor = words.weight if is_scored else 0

        def inside(*names: str) -> list[Filter]:
            found: list[Filter] = [
                (f"{name}__{lookup}", Scored(text, weight * factor))
                for name in names
                for lookup, text, weight in forms
            ]
            # A bilingual record has the word, its stem and a title, where another has but the word.
            return [best_of(found)] if words.language else found

        if words.field not in ("", FULL_TEXT):
            return either(inside(*filter(None, [text_field(words.field)])))
        places = [] if words.field else inside("text", "title")
        if in_files:
            places += inside("open_text")
        if in_files and self._keys != [access.PUBLIC]:
            readable = ("closed_text_readers__in", self._keys)
            places.append(every([either(inside("closed_text")), readable]))
        return either(places)

    def _forms(self, words: Words) -> list[tuple[str, str, float]]:
        """Each as a lookup, a text and its weight."""
        if words.is_prefix:
            # A stem may be shorter than the prefix, so the words that begin so are asked for too.
            prefix = "".join(plain_words(words.text))
            known = self.engine.values_beginning("words", prefix, limit=MAX_COMPLETIONS)
            by_stem = {terms(word): word for word, _ in known}
            return [("startswith", prefix, 1), *(("exact", word, 1) for word in by_stem.values())]
        if words.language:
            stems = native_stems(words.text, words.language)
            is_one = len(stems) == len(terms(words.text)) == 1
            return [("exact", each, 1) for each in (words.text, *stems[:is_one])]
        natives = self._native_forms(words.text) if len(terms(words.text)) == 1 else []
        return [("exact", words.text, 1), *natives]

    def _native_forms(self, word: str) -> list[tuple[str, str, float]]:
        # A rare language's stems are rare terms, and would outweigh the word itself.
        weights = {
            stem: max(share, LEAST_NATIVE_WEIGHT)
            for language, share in self._languages.items()
            for stem in native_stems(word, language)
        }
        fields = ("text", "open_text", "closed_text") if weights else ()
        held = {stem for field in fields for stem in self.engine.frequencies(field, weights)}
        return [("exact", stem, weight) for stem, weight in weights.items() if stem in held]
