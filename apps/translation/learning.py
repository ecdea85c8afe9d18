"""Learning translations from public records that have a title or an abstract in two languages."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from apps.core.bulk import copy_in
from apps.core.locks import Lock, session_lock
from apps.index.languages import language_of
from apps.metadata.languages import primary_language
from apps.metadata.record import Record
from apps.registry.actors import STRANGER
from apps.repository.changelog import Cursor
from apps.repository.models import Change, Version
from apps.repository.models.documents import DocumentQuerySet
from apps.repository.queries.documents import catalogue
from apps.translation.models import Lesson, Translation
from apps.translation.words import Word, words_of

IS_BILINGUAL = "exists($.titles[1]) || exists($.abstracts[1])"
MOST_RECORDS = 20_000  # the newest
MOST_COST = 6_000_000  # for each two languages; it bounds the memory to about 500 MB
MOST_WORDS = 400  # of a text
MOST_LANGUAGES = 6  # of a record
MOST_KEPT, LEAST_WEIGHT = 4, 0.06
DOUBT = 0.5  # added to a word's count, so that one meeting proves less than many


class Side:
    """The words of one language in the texts, each stem under a number."""

    def __init__(self, language: str) -> None:
        self.language, self.numbers = language, dict[str, int]()
        self.spellings = defaultdict[int, Counter[str]](Counter)

    def numbered(self, words: Sequence[Word]) -> list[int]:
        found = [self.numbers.setdefault(each.stem, len(self.numbers)) for each in words]
        for number, word in zip(found, words, strict=True):
            self.spellings[number][word.text] += 1
        return found


def _bilingual(versions: QuerySet[Version]) -> DocumentQuerySet:
    # In two steps: the planner expects a handful of such versions, and joins them accordingly.
    found = list(versions.filter(record__meets=IS_BILINGUAL).values_list("pk", flat=True))
    return catalogue(STRANGER).filter(current__id__any=found)


def is_behind() -> bool:
    """Whether a record that teaches, or did, has changed."""
    lesson = Lesson.objects.first() or Lesson()
    changed = set(Change.objects.filter(pk__gt=lesson.position).values_list("document", flat=True))
    if not changed.isdisjoint(lesson.documents):
        return True
    return bool(changed) and _bilingual(Version.objects.filter(document__id__any=changed)).exists()


def _newest_records() -> Iterator[tuple[int, Record]]:
    current = sorted(_bilingual(Version.objects.all()).values_list("current", flat=True))
    versions = Version.objects.filter(id__any=current[-MOST_RECORDS:]).order_by("-pk")
    return versions.values_list("document", "record").iterator()


def catch_up(*, anew: bool = False, wait: bool = True) -> None:
    with session_lock(Lock.LEARNING, wait=wait) as taken:
        position = Cursor.at_end().position
        if taken and (anew or is_behind()):
            _learn(position)
        elif taken and not Lesson.objects.filter(position=position).exists():
            Lesson.objects.update_or_create(pk=1, defaults={"position": position})


def _learn(position: int) -> None:
    from apps.translation import aligning  # NumPy is large, and no other work needs it

    sides: dict[tuple[str, str], tuple[Side, Side]] = {}
    texts, spent, teachers = defaultdict(list), Counter[tuple[str, str]](), set()
    for pk, record in _newest_records():
        for languages, both in _parallel(record):
            if spent[languages] < MOST_COST:
                one, other = sides.setdefault(languages, (Side(languages[0]), Side(languages[1])))
                texts[languages].append(pair := (one.numbered(both[0]), other.numbered(both[1])))
                spent[languages] += aligning.cost(pair)
                teachers.add(pk)
    rows: list[dict[str, Any]] = []
    for languages, (one, other) in sides.items():
        found = list(aligning.pairings(texts[languages]))
        rows += _rows(one, other, found)
        rows += _rows(other, one, [(second, first, count) for first, second, count in found])
    taught = {"documents": sorted(teachers), "languages": sorted({e for p in sides for e in p})}
    with transaction.atomic():
        Translation.objects.all().delete()
        copy_in(Translation, rows)
        Lesson.objects.update_or_create(pk=1, defaults={"position": position, **taught})


def _parallel(record: Record) -> Iterator[tuple[tuple[str, str], tuple[list[Word], list[Word]]]]:
    for given in (record.titles, record.abstracts):
        texts: dict[str, list[Word]] = {}
        for text in given[:MOST_LANGUAGES]:
            language = primary_language(text.language) or language_of(record)
            texts.setdefault(language, words_of(text.value, language))
        for one, other in itertools.combinations(sorted(filter(texts.get, texts)), 2):
            # Long ones are cut at the same part of each.
            share = min(1, MOST_WORDS / max(len(texts[one]), len(texts[other])))
            first, second = (texts[e][: max(int(len(texts[e]) * share), 1)] for e in (one, other))
            if first != second:
                yield (one, other), (first, second)


def _rows(
    source: Side, target: Side, found: list[tuple[int, int, float]]
) -> Iterator[dict[str, Any]]:
    options = defaultdict(list)
    for number, other, count in found:
        options[number].append((count, other))
    for stem, number in source.numbers.items():
        total = sum(count for count, _ in options[number]) + DOUBT
        for count, other in sorted(options[number], reverse=True)[:MOST_KEPT]:
            if count / total >= LEAST_WEIGHT:
                yield {
                    "key": f"{source.language} {stem}",
                    "language": target.language,
                    "word": target.spellings[other].most_common(1)[0][0],
                    "weight": round(count / total, 3),
                }
