"""The engine's matches as documents, checked against the database."""

import functools
from dataclasses import dataclass
from typing import NamedTuple
from urllib.parse import urlencode

from django.db.models import Exists, OuterRef, Subquery

from apps.core.prepared import Given, Prepared
from apps.index.highlighting import Highlighter, Piece, opening
from apps.metadata.record import Record
from apps.metadata.times import decimal
from apps.registry.actors import Actor
from apps.registry.models import Authority
from apps.repository import access
from apps.repository.files.text import cues_in
from apps.repository.handles import page_path
from apps.repository.models import View
from apps.repository.queries.documents import catalogue
from apps.repository.queries.texts import GuardedText, texts_of

HAS_VIEWS = Exists(View.objects.filter(version=OuterRef("current")))


class Moment(NamedTuple):
    view: str
    seconds: float

    @property
    def query(self) -> str:
        return f"?{urlencode({'t': decimal(self.seconds), 'in': self.view})}#player"


@dataclass
class Hit:
    number: int  # the document's id
    handle: str
    version: int
    record: Record
    score: float
    authority_id: int
    owner_id: int | None
    title: list[Piece]
    snippet: list[Piece]
    snippet_is_from_file: bool = False
    harvested_from: str = ""  # the title of the source
    moment: Moment | None = None  # at which a recording has the snippet

    @property
    def path(self) -> str:
        return page_path(self.handle) + (self.moment.query if self.moment else "")


def load_hits(actor: Actor, scores: dict[int, float], terms: frozenset[str] | None) -> list[Hit]:
    """In the order of `scores`, with snippets if there are `terms` to mark."""
    rows = _hits_for(actor).rows(list(scores)) if scores else []
    highlighter = None if terms is None else Highlighter(terms)
    hits: dict[int, Hit] = {}
    unexplained: dict[int, Hit] = {}
    for pk, handle, version, record, authority_id, owner_id, version_id, has_views, source in rows:
        assert record is not None
        title = [Piece(record.title)]
        hit = hits[pk] = Hit(
            pk, handle, version, record, scores[pk], authority_id, owner_id, title, []
        )
        hit.harvested_from = source or ""
        if highlighter:
            highlighter.turn_to(record)
            abstracts = [abstract.value for abstract in record.abstracts]
            hit.title = highlighter.marked(record.title)
            hit.snippet = next(filter(None, map(highlighter.snippet, abstracts)), [])
            if not hit.snippet:
                hit.snippet = opening(abstracts[0] if abstracts else "")
                if has_views and terms:
                    unexplained[version_id] = hit
    if highlighter and unexplained:
        _quote_files(actor, unexplained, highlighter)
    return [hits[pk] for pk in scores if pk in hits]


@functools.lru_cache(maxsize=200)
def _hits_for(actor: Actor) -> Prepared:
    documents = catalogue(actor).filter(id__any=Given())
    source = Authority.objects.filter(pk=OuterRef("authority"), is_harvested=True).order_by()
    return Prepared(
        documents.values_list(
            *("pk", "handle", "current__number", "current__record", "authority_id", "owner_id"),
            *("current", HAS_VIEWS, Subquery(source.values("title"))),
        )
    )


def _quote_files(actor: Actor, hits: dict[int, Hit], highlighter: Highlighter) -> None:
    for version_id, texts in texts_of(list(hits)).items():
        hit = hits[version_id]
        highlighter.turn_to(hit.record)
        for each in texts:
            allowed = each.may_be_quoted and access.may_read(actor, hit, each.readers)
            if allowed and (snippet := highlighter.snippet(each.text)):
                hit.snippet, hit.snippet_is_from_file = snippet, True
                if each.captions:
                    _turn_to_cue(hit, each, highlighter)
                elif each.starts_at is not None:
                    hit.moment = Moment(each.view, each.starts_at)
                break


def _turn_to_cue(hit: Hit, captions: GuardedText, highlighter: Highlighter) -> None:
    """The first with the most different words, counting those of the cue after it."""
    cues = cues_in(captions.captions)
    found = [{p.text.lower() for p in highlighter.marked(each.text) if p.is_match} for each in cues]
    places = [place for place, words in enumerate(found) if words]
    if places:
        best = max(places, key=lambda n: (len(set().union(*found[n : n + 2])), len(found[n])))
        hit.moment = Moment(captions.view, cues[best].start)
        hit.snippet = highlighter.snippet(
            " ".join(" ".join(e.text for e in cues[best : best + 2]).split())
        )
