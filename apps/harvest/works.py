"""Finding the documents that describe one work. It follows the change log.

The library's own document stands for the work, else the one that came first. Only harvested ones
from other sources give way to it.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple, TypeAlias

from apps.core.bulk import copy_in
from apps.harvest.models import Followed, Source, WorkKey
from apps.harvest.work_keys import keys_of
from apps.registry.actors import STRANGER, SYSTEM
from apps.repository import actions as repository
from apps.repository import changelog
from apps.repository.models import Document
from apps.repository.queries.documents import catalogue

CHANGES_AT_ONCE = 2000
# A source and the archive that it had the record from, if any.
Origin: TypeAlias = tuple[int, str]
OWN: Origin = (0, "")  # all of the library's own authorities


class Bearer(NamedTuple):
    source: Origin
    document: int
    title: int | None
    doi: int | None


def pending() -> int:
    return _cursor().remaining() if Source.objects.exists() else 0


def _cursor() -> changelog.Cursor:
    return changelog.Cursor(Followed.objects.values_list("position", flat=True).first() or 0)


def catch_up() -> None:
    """A library that has never had a source has nothing to do."""
    while pending():
        with changelog.writing(SYSTEM):
            changed, cursor = _cursor().read(CHANGES_AT_ONCE)
            _follow(changed)
            Followed.objects.update_or_create(pk=1, defaults={"position": cursor.position})


def _follow(changed: set[int]) -> None:
    stale = WorkKey.objects.filter(document__id__any=changed)
    keys = set(stale.values_list("key", flat=True))
    stale.delete()
    public = catalogue(STRANGER).filter(id__any=changed)
    rows = [
        {"document_id": pk, "key": key, "title": title, "doi": found.doi}
        for pk, record, identifier, hops in public.values_list(
            "pk", "current__record", "harvested__identifier", "harvested__hops"
        )
        if record
        for found in [keys_of(record, identifier, hops or ())]
        for key, title in found.titles.items()
    ]
    copy_in(WorkKey, rows)
    documents, groups = _reach(changed, keys.union(row["key"] for row in rows if row["key"]))
    repository.mark_duplicates(SYSTEM, documents, _shown(groups), changed)


def _reach(changed: set[int], keys: set[int]) -> tuple[set[int], list[list[Bearer]]]:
    """All the documents that these keys lead to in any steps, and each shared key's bearers."""
    documents, met = set(changed), set[int]()
    bearers: dict[int, list[tuple[int, int | None, int | None]]] = defaultdict(list)
    while keys:
        met |= keys
        borne = WorkKey.objects.filter(key__any=keys)
        rows = list(borne.values_list("key", "document", "title", "doi"))
        for key, pk, title, doi in rows:
            bearers[key].append((pk, title, doi))
        others = {row[1] for row in rows} - documents
        documents |= others
        theirs = WorkKey.objects.filter(document__id__any=others).values_list("key", flat=True)
        keys = set(theirs) - met if others else set()
    shared = [each for each in bearers.values() if len(each) > 1]
    source = _sources({pk for each in shared for pk, *_ in each})
    return documents, [[Bearer(source[row[0]], *row) for row in each] for each in shared]


def _sources(ids: Collection[int]) -> dict[int, Origin]:
    documents = Document.objects.filter(id__any=ids)
    rows = documents.values_list("pk", "authority__source", "harvested__hops") if ids else []
    return {pk: (source or 0, hops[-1].base_url if hops else "") for pk, source, hops in rows}


def _same_works(bearers: list[Bearer]) -> Iterator[list[Bearer]]:
    """A key that one source gives to several works, as a book's to its chapters, proves less."""
    sources = {each.source for each in bearers}
    if bearers[0].title is None:
        dois = {each.doi for each in bearers} - {None}
        yield bearers if len(sources) == len(bearers) and len(dois) < 2 else []
    elif len({(each.source, each.title) for each in bearers}) == len(sources):
        yield bearers
    else:
        by_title = defaultdict(list)
        for each in bearers:
            by_title[each.title].append(each)
        yield from by_title.values()


def _shown(groups: Iterable[list[Bearer]]) -> dict[int, int]:
    """Each duplicate's stand-in. Works that share a document are one."""
    works: dict[int, set[tuple[Origin, int]]] = {}
    for same in (each for bearers in groups for each in _same_works(bearers)):
        if len({each.source for each in same}) > 1:
            work = {(each.source, each.document) for each in same}
            work = work.union(*(works.get(each.document, ()) for each in same))
            works.update((pk, work) for _, pk in work)
    shown = {}
    for work in {id(each): each for each in works.values()}.values():
        first_source, first = min(work, key=lambda each: (each[0] != OWN, each[1]))
        shown.update({pk: first for source, pk in work if source != first_source})
    return shown
