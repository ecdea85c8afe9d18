"""New documents and new versions."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.db.models import Max

from apps.core.bulk import copy_in, reserve_ids
from apps.metadata.reading import Source
from apps.registry.actors import Actor
from apps.registry.models import Authority
from apps.repository import changelog, handles
from apps.repository.actions.revising import make_current, rendition, revising
from apps.repository.actions.views import create_views
from apps.repository.drafts import Draft
from apps.repository.models import Change, Document, Membership, Original, Version
from apps.repository.rules import check_draft, check_sets


@dataclass(frozen=True, slots=True)
class NewDocument:
    draft: Draft
    source: Source | None = None
    owner_id: int | None = None


def publish(actor: Actor, authority: Authority, new: NewDocument) -> Document:
    return publish_all(actor, authority, [new])[0]


def publish_all(actor: Actor, authority: Authority, batch: Sequence[NewDocument]) -> list[Document]:
    """All or nothing. Without files, a batch of any length takes the same few queries."""
    actor.must_manage(authority.pk)
    for new in batch:
        check_draft(new.draft)
    check_sets({pk for new in batch for pk in new.draft.set_ids})
    with changelog.writing(actor) as log:
        ids = reserve_ids(Document, len(batch))
        wishes = [handles.nearest_legal_name(new.draft.name) for new in batch]
        free = _free_handles(authority, [w or str(pk) for w, pk in zip(wishes, ids, strict=True)])
        documents, versions = [], []
        for new, pk, handle, version_id in zip(
            batch, ids, free, reserve_ids(Version, len(batch)), strict=True
        ):
            document = Document(
                id=pk,
                authority_id=authority.pk,
                handle=handle,
                key=handle.lower(),
                current_id=version_id,
                title=new.draft.record.title,
                owner_id=new.owner_id,
                modified_at=log.now,
            )
            document.access = new.draft.access
            document.datestamp = log.now if document.is_public else None
            documents.append(document)
            versions.append(_version(document, 1, new.draft, log, version_id))
            log.add(document, Change.Kind.PUBLISHED)
        copy_in(documents)
        copy_in(versions)
        copy_in([rendition(d, v.record) for d, v in zip(documents, versions, strict=True)])
        copy_in(
            [
                Membership(document_id=document.pk, set_id=pk)
                for document, new in zip(documents, batch, strict=True)
                for pk in set(new.draft.set_ids)
            ]
        )
        described = list(zip(versions, batch, strict=True))
        copy_in([original(version, new.source) for version, new in described if new.source])
        for version, new in described:
            create_views(actor, version, new.draft.views)
    return documents


def add_version(
    actor: Actor, document: Document, draft: Draft, source: Source | None = None
) -> Version:
    """The draft's record, views and comment. The document keeps its access and its sets."""
    check_draft(draft)
    with revising(actor, document) as log:
        number = document.versions.aggregate(last=Max("number"))["last"] + 1
        version = _version(document, number, draft, log)
        version.save()
        if source:
            original(version, source).save()
        create_views(actor, version, draft.views)
        make_current(document, version)
        log.add(document, Change.Kind.NEW_VERSION, draft.comment)
    return version


def original(version: Version, source: Source) -> Original:
    return Original(version_id=version.pk, content_type=source.content_type, content=source.content)


def _version(
    document: Document, number: int, draft: Draft, log: changelog.Writer, pk: int | None = None
) -> Version:
    return Version(
        id=pk,
        document_id=document.pk,
        number=number,
        record=draft.record,
        comment=draft.comment,
        created_at=log.now,
    )


def _free_handles(authority: Authority, names: list[str]) -> list[str]:
    """Each name's handle, with `-2`, `-3`... added to those that are taken."""
    wanted = [f"{authority.name}/{name}" for name in names]
    keys = Document.objects.values_list("key", flat=True)
    taken = set(keys.filter(key__in=[handle.lower() for handle in wanted]))
    granted: dict[int, str] = {}
    for place, handle in enumerate(wanted):
        if handle.lower() not in taken:
            taken.add(handle.lower())
            granted[place] = handle
    # Only now the rest, so that a suffix never takes a name that the batch asks for.
    last_suffix: dict[str, int] = {}
    for place, handle in enumerate(wanted):
        if place not in granted:
            key = handle.lower()
            if key not in last_suffix:
                taken.update(keys.filter(key__startswith=f"{key}-"))
            suffix = last_suffix.get(key, 1) + 1
            while f"{key}-{suffix}" in taken:
                suffix += 1
            last_suffix[key] = suffix
            taken.add(f"{key}-{suffix}")
            granted[place] = f"{handle}-{suffix}"
    return [granted[place] for place in range(len(wanted))]
