"""New documents and new versions."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.db import models
from django.db.models import Max

from apps.core.bulk import copy_in, reserve_ids
from apps.meta.routing import must_serve
from apps.meta.services import Kind
from apps.metadata.reading import Source
from apps.registry.actors import Actor
from apps.registry.models import Authority
from apps.repository import changelog
from apps.repository.access import OPEN
from apps.repository.actions.naming import free_handles
from apps.repository.actions.revising import keep_originals, make_current, rendition, revising
from apps.repository.actions.views import create_views
from apps.repository.drafts import Draft
from apps.repository.handles import nearest_legal_name
from apps.repository.models import Change, Document, Membership, Original, Rendition, Version
from apps.repository.rules import check_draft, check_sets


@dataclass(frozen=True, slots=True)
class NewDocument:
    draft: Draft
    source: Source | None = None
    owner_id: int | None = None


class Published(NamedTuple):
    id: int
    version_id: int
    handle: str


def publish(actor: Actor, authority: Authority, new: NewDocument) -> Document:
    return Document.objects.get(pk=publish_all(actor, authority, [new])[0].id)


def publish_all(
    actor: Actor, authority: Authority, batch: Sequence[NewDocument]
) -> list[Published]:
    """All or nothing. Without files, a batch of any length takes the same few queries."""
    actor.must_manage(authority.pk)
    must_serve(Kind.REPOSITORY, authority.name)
    for new in batch:
        check_draft(new.draft, authority)
    check_sets(authority, {pk for new in batch for pk in new.draft.set_ids})
    with changelog.writing(actor) as log:
        ids, version_ids = reserve_ids(Document, len(batch)), reserve_ids(Version, len(batch))
        names = [
            nearest_legal_name(new.draft.name) or str(pk)
            for new, pk in zip(batch, ids, strict=True)
        ]
        published = list(map(Published, ids, version_ids, free_handles(authority, names)))
        tables, now = defaultdict(list), log.now.isoformat()
        for new, place in zip(batch, published, strict=True):
            for model, row in _rows(new, place, authority.pk, now):
                tables[model].append(row)
            log.add(place.id, Change.Kind.PUBLISHED)
        for model, rows in tables.items():
            copy_in(model, rows)
        for new, place in zip(batch, published, strict=True):
            if new.draft.views:
                create_views(actor, place.version_id, new.draft.views)
    return published


def _rows(
    new: NewDocument, place: Published, authority_id: int, now: str
) -> Iterator[tuple[type[models.Model], dict[str, Any]]]:
    draft, access = new.draft, new.draft.access.as_of_today()
    document = {
        "id": place.id,
        "authority_id": authority_id,
        "handle": place.handle,
        "key": place.handle.lower(),
        "current_id": place.version_id,
        "title": draft.record.title,
        "owner_id": new.owner_id,
        "readers": list(access.readers),
        "opens_on": access.opens_on,
        "modified_at": now,
        "datestamp": now if access == OPEN else None,
    }
    version = {
        "id": place.version_id,
        "document_id": place.id,
        "number": 1,
        "record": draft.record.to_json().decode(),
        "comment": draft.comment,
        "created_at": now,
    }
    yield Document, document
    yield Version, version
    yield Rendition, {"document_id": place.id, **rendition(draft.record)}
    for set_id in set(draft.set_ids):
        yield Membership, {"document_id": place.id, "set_id": set_id}
    if source := new.source:
        content = {"content_type": source.content_type, "content": source.content}
        yield Original, {"version_id": place.version_id, **content}


def add_version(
    actor: Actor, document: Document, draft: Draft, source: Source | None = None
) -> Version:
    """The draft's record, views and comment. The document keeps its access and its sets."""
    check_draft(draft, document.authority)
    with revising(actor, document) as log:
        version = document.versions.create(
            number=document.versions.aggregate(last=Max("number"))["last"] + 1,
            record=draft.record,
            comment=draft.comment,
            created_at=log.now,
        )
        keep_originals({version.pk: source})
        create_views(actor, version.pk, draft.views)
        make_current(document, version)
        log.add(document.pk, Change.Kind.NEW_VERSION, draft.comment)
    return version
