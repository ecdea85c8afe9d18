"""A search in which each word may also be any of its translations."""

import dataclasses
import itertools
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from django.conf import settings
from django.utils.translation import gettext as _

from apps.core.errors import Invalid
from apps.index.analysis import terms
from apps.index.conditions import AllOf, AnyOf, Condition, Words, all_of, any_of
from apps.index.configuration import configuration
from apps.index.engine.filters import every
from apps.index.languages import guess_language
from apps.index.matching import Matcher
from apps.index.queries import Rewording, Search
from apps.index.wording import read_wording
from apps.metadata.languages import language_tag, primary_language
from apps.registry.actors import Actor
from apps.thesaurus.queries import releases
from apps.translation import equivalents
from apps.translation.look_alikes import LEAST_LIKENESS, look_alikes
from apps.translation.models import Lesson, Translation
from apps.translation.words import Word, words_of

MOST_WORDS = 40  # that are translated
MOST_EQUIVALENTS = 12
# The word as typed is rarer, in a library of several languages, than what it means.
OWN_WEIGHT = 0.6
LOOK_ALIKE_WEIGHT = 0.8
SURE = 0.75  # with so much weight learned for a word, no look-alike is sought
FLATTENING = 0.5  # a power: a second translation is worth more than its chance
NAMES = {"creators", "contributors", "publisher"}  # fields that hold these are not translated
_QUALIFIER = re.compile(r"\s*\(.*\)$")  # as in `Mercury (planet)`


class Option(NamedTuple):
    phrases: tuple[str, ...]  # all are needed
    weight: float
    language: str = "und"

    def __str__(self) -> str:
        return " + ".join(self.phrases)


@dataclasses.dataclass(frozen=True)
class Translated:
    search: Search
    language: str  # that the search was taken to be in
    languages: list[str]  # that something is known of
    used: dict[str, list[Option]]  # by the words that were typed


def language_named(given: str) -> str:
    if given and not (language_tag(given) and (code := primary_language(language_tag(given)))):
        raise Invalid(_("'%s' is no language. Give a code such as fr.") % given[:40])
    return code if given else ""


def translate(
    actor: Actor, wanted: Search, source: str = "", targets: Sequence[str] = ()
) -> Translated:
    """From the likeliest language unless one is given, and into all unless some are."""
    translator = _Translator(actor, wanted.text, source, targets)
    wording = read_wording(wanted.text)
    if wording.pieces:
        groups = translator.groups(wording.pieces)
        rewording = Rewording(all_of(groups), any_of(groups), len(groups))
    else:
        rewording = Rewording(translator.within(wording.condition))
    is_changed = wording.text and not wording.identifier and (not wording.pieces or groups)
    search = (
        dataclasses.replace(wanted, rewording=rewording, respell=False) if is_changed else wanted
    )
    return Translated(search, translator.source, translator.languages, translator.used)


class _Translator:
    def __init__(self, actor: Actor, text: str, source: str, targets: Sequence[str]) -> None:
        self._matcher, self._thesauri, self._targets = Matcher(actor), releases(), targets
        taught = Lesson.objects.values_list("languages", flat=True).first() or []
        named = (primary_language(e) for each in self._thesauri for e in each.scheme.languages)
        self.languages: list[str] = sorted({*taught, *named})
        keys = {
            f"{language} {word.stem}"
            for language in ([source] if source else taught)
            for word in words_of(text, language)[:MOST_WORDS]
        }
        self._learned = defaultdict[str, list[tuple[str, str, float]]](list)
        rows = Translation.objects.filter(key__any=keys).order_by("-weight", "word")
        for key, *translation in rows.values_list("key", "language", "word", "weight"):
            self._learned[key].append(tuple(translation))  # type: ignore[arg-type]
        self.source = source or self._likeliest(text)
        self.used: dict[str, list[Option]] = {}
        self._budget = MOST_WORDS

    def _likeliest(self, text: str) -> str:
        """The one in which most of its words are known, and then the most surely."""
        guessed, usual = guess_language(text), str(settings.SEARCH_LANGUAGE)

        def fit(language: str) -> tuple[float, bool, bool]:
            words = words_of(text, language)[:MOST_WORDS]
            known = sum(
                end - start for start, end, found in self._runs(words, language) if found
            ) + sum(sum(w for *_, w in self._learned[f"{language} {e.stem}"][:1]) for e in words)
            common = len(words_of(text, "")[:MOST_WORDS]) - len(words)
            return round(known + common / 2, 1), language == guessed, language == usual

        return max({*self.languages, guessed or usual}, key=lambda each: (fit(each), each))

    def _runs(
        self, words: Sequence[Word], language: str
    ) -> Iterator[tuple[int, int, list[Option]]]:
        """The longest that a thesaurus has, from the left; else single words."""
        start = 0
        while start < len(words):
            for end in range(min(start + equivalents.LONGEST, len(words)), start, -1):
                stems = tuple(each.stem for each in words[start:end])
                if concepts := equivalents.concepts_for(stems, language, self._thesauri):
                    break
            found = (e for c in concepts for e in equivalents.equivalents_of(c, self._thesauri))
            yield (
                start,
                end,
                [
                    Option(
                        tuple(_QUALIFIER.sub("", p) or p for p in each.phrases),
                        each.weight,
                        primary_language(each.language),
                    )
                    for each in found
                    if self._is_wanted(primary_language(each.language), language)
                ],
            )
            start = end

    def _is_wanted(self, language: str, source: str) -> bool:
        return language in self._targets if self._targets else language != source

    def within(self, condition: Condition) -> Condition:
        """Its operators and fields stay. What it rules out is ruled out only as it was typed."""
        match condition:
            case Words():
                return all_of(groups) if (groups := self.groups([condition])) else condition
            case AllOf(parts) if all(isinstance(each, Words) for each in parts):
                return all_of(self.groups([e for e in parts if isinstance(e, Words)]) or parts)
            case AllOf(parts):
                return all_of(map(self.within, parts))
            case AnyOf(parts):
                return any_of(map(self.within, parts))
            case _:
                return condition

    def groups(self, pieces: Sequence[Words]) -> list[Condition]:
        """One for each thing that is looked for."""
        found: list[Condition] = []
        for (field, is_plain), run in itertools.groupby(pieces, lambda e: (e.field, _is_plain(e))):
            if is_plain:
                found += self._translated(" ".join(each.text for each in run), field)
            else:
                for each in run:
                    inner = (
                        []
                        if each.is_prefix or _holds_names(field)
                        else self._translated(each.text, field)
                    )
                    found.append(self._as_phrase(each, inner))
        return found

    def _as_phrase(self, piece: Words, inner: list[Condition]) -> Condition:
        return any_of([piece, all_of(inner)]) if inner else piece

    def _translated(self, text: str, field: str) -> list[Condition]:
        words = words_of(text, self.source)
        words, rest = words[: self._budget], words[self._budget :]
        self._budget -= len(words)
        found: list[Condition] = []
        for start, end, known in self._runs(words, self.source):
            run = words[start:end]
            whole = self._usable(" ".join(each.text for each in run), known[:100], len(run) > 1)
            for word in run:
                options = self._usable(
                    word.text, [*(() if len(run) > 1 else whole), *self._options(word)]
                )
                # Each word of a run may be met by the translation of it all.
                shared = [o._replace(weight=o.weight / len(run)) for o in whole if len(run) > 1]
                own = Words(word.text, field, weight=OWN_WEIGHT, language=self.source)
                others = [_condition(each, field) for each in (*options, *shared)]
                found.append(AnyOf((own, *others), counts_once=True) if others else own)
        return found + [Words(each.text, field) for each in rest]

    def _options(self, word: Word) -> Iterator[Option]:
        learned = [
            Option((text,), weight, language)
            for language, text, weight in self._learned[f"{self.source} {word.stem}"]
            if self._is_wanted(language, self.source)
        ]
        yield from (each._replace(weight=each.weight**FLATTENING) for each in learned)
        if (doubt := 1 - sum(each.weight for each in learned)) > 1 - SURE:
            for text, likeness in look_alikes(word, self._matcher.engine):
                if [each.stem for each in words_of(text, self.source)] == [word.stem]:
                    continue  # only another form of it
                nearness = 0.5 + 0.5 * (likeness - LEAST_LIKENESS) / (1 - LEAST_LIKENESS)
                yield Option((text,), LOOK_ALIKE_WEIGHT * nearness * doubt**0.5)

    def _usable(self, typed: str, options: Iterable[Option], is_noted: bool = True) -> list[Option]:
        """Those that a document which the actor may read has, so that none betrays another."""
        matcher, best = self._matcher, dict[tuple[tuple[str, ...], ...], Option]()
        for each in sorted(options, key=lambda each: -each.weight):
            best.setdefault(tuple(map(terms, each.phrases)), each)
        best.pop((terms(typed),), None)
        held = (
            each
            for each in best.values()
            if matcher.engine.count(
                every([matcher.scope, matcher.limit(_condition(each, ""), in_files=True)])
            )
        )
        found = list(itertools.islice(held, MOST_EQUIVALENTS))
        if found and is_noted:
            self.used[typed] = found
        return found


def _condition(option: Option, field: str) -> Condition:
    return all_of(
        Words(each, field, weight=option.weight, language=option.language)
        for each in option.phrases
    )


def _is_plain(piece: Words) -> bool:
    return not (piece.is_prefix or " " in piece.text or _holds_names(piece.field))


def _holds_names(field: str) -> bool:
    known = configuration().fields.get(field)
    return bool(known and NAMES.intersection(known.holds))
