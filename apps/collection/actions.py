import hashlib
from collections.abc import Iterable

from django.dispatch import Signal
from django.utils.translation import gettext as _

from apps.collection.copies import at_the_master
from apps.collection.models import SET_PREFIX, Collection, Picture
from apps.collection.resolving import MAX_DEPTH, resolve
from apps.core.errors import Invalid, NotAllowed
from apps.core.saving import check
from apps.index.conditions import Has
from apps.registry.actors import Actor
from apps.repository.actions.revising import restamp
from apps.repository.handles import ascii_words
from apps.repository.models import Set

PICTURE_SIZE = (960, 960)

conditions_changed = Signal()


def may_curate(actor: Actor, collection: Collection | None = None) -> bool:
    """Librarians keep all collections; a collections administrator, their own."""
    is_own = collection is None or collection.owner_id == actor.user_id
    return actor.is_librarian or (actor.administers_collections and is_own)


def must_curate(actor: Actor, collection: Collection | None = None) -> None:
    if not may_curate(actor, collection):
        raise NotAllowed(_("Only a librarian, or its owner, may change a collection."))


@at_the_master()
def save_collection(
    actor: Actor, collection: Collection, sources: Iterable[Collection] | None = None
) -> None:
    """Without `sources`, it keeps those it has."""
    before = Collection.objects.filter(pk=collection.pk).first()
    must_curate(actor, before)
    if before is None:
        collection.owner_id = actor.user_id
        collection.name = collection.name or _free_name(ascii_words(collection.title).lower()[:60])
        collection.spec = SET_PREFIX + collection.name
    _check(collection, before)
    collection.save()
    if sources is not None and not collection.set_id:
        collection.sources.set(sources)
    _resolve_all()


def _check(collection: Collection, before: Collection | None) -> None:
    if before and collection.name != before.name:
        raise Invalid(_("A collection's short name is in its address, and cannot be changed."))
    if before and before.set_id:
        if (collection.title, collection.parent_id) != (before.title, before.parent_id):
            raise Invalid(_("This collection has its title and its place from a set."))
    elif ":" in collection.name:
        raise Invalid(_("A short name cannot have a colon."))
    above, depth = collection.parent, 0
    while above and above != collection and depth < MAX_DEPTH:
        above, depth = above.parent, depth + 1
    if above:
        raise Invalid(_("A collection cannot be a part of itself, or nested so deep."))
    check(collection, exclude=["spec", "resolved", "followed_to"])


def _resolve_all() -> None:
    """A change to one may change any that is made from it."""
    for each in Collection.objects.filter(set=None).prefetch_related("sources"):
        if (resolved := resolve(each, each.sources.all())) != each.resolved:
            Collection.objects.filter(pk=each.pk).update(resolved=resolved, followed_to=None)
    conditions_changed.send(Collection)


@at_the_master()
def set_picture(actor: Actor, collection: Collection, webp: bytes) -> None:
    """Empty for none."""
    must_curate(actor, collection)
    collection.picture_digest = hashlib.sha256(webp).hexdigest()[:16] if webp else ""
    collection.save(update_fields=["picture_digest"])
    Picture.objects.update_or_create(collection=collection, defaults={"webp": webp})


@at_the_master()
def delete_collection(actor: Actor, collection: Collection) -> None:
    """Its documents stay in the library."""
    must_curate(actor, collection)
    if collection.set_id:
        raise Invalid(_("This collection mirrors a set, and cannot be deleted."))
    if needing := collection.children.first() or collection.composites.first():
        raise Invalid(_("“%s” depends on this collection. Change or delete that first.") % needing)
    restamp(actor, list(collection.members.values_list("document", flat=True)))
    collection.delete()


def mirror(set_: Set) -> Collection:
    """A set's default collection, made or brought up to date."""
    if found := Collection.objects.filter(set=set_).first():
        Collection.objects.filter(pk=found.pk).update(title=set_.title)
        return found
    return Collection.objects.create(
        set=set_,
        title=set_.title,
        name=_free_name(set_.spec),
        spec=set_.spec,
        parent=mirror(set_.parent) if set_.parent else None,
        resolved=Has("set", set_.spec),
    )


def _free_name(stem: str) -> str:
    stem = stem if stem.strip(".") else "collection"
    name, number = stem, 1
    while Collection.objects.filter(name__iexact=name).exists():
        number += 1
        name = f"{stem}-{number}"
    return name
