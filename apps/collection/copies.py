"""The collections as a federation's slave Collection instances have them."""

import functools
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

import msgspec
from django.db import transaction

from apps.collection.models import Collection
from apps.core.locks import Lock, lock_until_commit
from apps.index.conditions import Condition
from apps.meta import replicas
from apps.meta.routing import current_route
from apps.meta.services import Kind
from apps.registry.models import User

COPIED = (
    *("title", "name", "spec", "description", "subject", "parent_id", "condition", "fields"),
    *("needs_all_sources", "services", "owner_id", "set_id", "picture_digest"),
)


def holdings() -> replicas.Entries:
    sources: dict[int, list[int]] = defaultdict(list)
    for pk, source in Collection.objects.order_by("sources").values_list("pk", "sources"):
        sources[pk] += [source] if source else []
    return {
        str(each.pk): {name: getattr(each, name) for name in COPIED}
        | {
            "resolved": msgspec.json.encode(each.resolved).decode(),
            "sources": sources[each.pk],
            "login": each.owner.username if each.owner else "",
        }
        for each in Collection.objects.select_related("owner")
    }


def slaves_copy() -> list[Collection] | None:
    """For reading only. None if the request is served by the master, or by no instance."""
    route = current_route()
    if route is None or (serving := route.serving(Kind.COLLECTION)) == route.map.master_of(
        Kind.COLLECTION
    ):
        return None
    return _collections(serving.name, replicas.digest_of(serving))


@functools.lru_cache(maxsize=8)
def _collections(slave: str, digest: str) -> list[Collection]:
    """The digest only tells one state of the copy from the next."""
    found = {}
    for pk, entry in replicas.entries_of(slave).items():
        resolved = msgspec.json.decode(entry["resolved"], type=Condition)
        given = {name: entry[name] for name in COPIED if name in entry}
        each = found[int(pk)] = Collection(pk=int(pk), resolved=resolved, **given)
        each.owner = User(pk=each.owner_id, username=entry["login"]) if each.owner_id else None
        each.copied_source_ids = entry["sources"]
    for each in found.values():
        each.parent = found.get(each.parent_id or 0)
    return [found[pk] for pk in sorted(found)]


@contextmanager
def at_the_master() -> Iterator[None]:
    """Around every change. A slave that passes one on takes it in at once, if it follows."""
    if route := current_route():
        route.master(Kind.COLLECTION)
    with transaction.atomic():
        lock_until_commit(Lock.COLLECTIONS)
        yield
    if route:
        transaction.on_commit(lambda: replicas.catch_up(route.map, Kind.COLLECTION))
