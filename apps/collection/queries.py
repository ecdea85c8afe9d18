from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from apps.collection.copies import slaves_copy
from apps.collection.models import Collection, Member
from apps.core.errors import Invalid, NotFound
from apps.core.prepared import Given, prepared
from apps.index.conditions import Condition
from apps.index.filing import title_key
from apps.index.queries import Facet, Search, every_value, search
from apps.meta.routing import current_route
from apps.meta.services import Kind
from apps.registry.actors import Actor
from apps.repository.models import Document

MAX_TALLIES = 20  # each is one more count
_FOR_FACET = ("id", "title", "name", "spec", "set_id", "resolved")  # in the model's order


@dataclass(frozen=True)
class Branch:
    collection: Collection
    children: list["Branch"]


def collections_served() -> list[Collection]:
    """As the instance that serves the request has them."""
    copy = slaves_copy()
    return list(Collection.objects.select_related("owner").order_by("pk")) if copy is None else copy


def find_collection(name: str) -> Collection:
    """For reading. One that a region's slave lacks is sought at the master."""
    if (copy := slaves_copy()) is not None:
        for field, value in _readings(name):
            for each in copy:
                if str(getattr(each, field)).lower() == str(value).lower():
                    return each
        if (route := current_route()) and route.is_pinned_to(Kind.COLLECTION):
            raise NotFound(_("There is no collection “%s”.") % name)
    return find_original(name)


def find_original(name: str) -> Collection:
    """By its short name, its id in OLP, or its title."""
    for field, value in _readings(name):
        lookup = field if field == "pk" else f"{field}__iexact"
        if found := Collection.objects.filter(**{lookup: value}).order_by("pk").first():
            return found
    raise NotFound(_("There is no collection “%s”.") % name)


def _readings(name: str) -> list[tuple[str, str | int]]:
    tries: list[tuple[str, str | int]] = [("name", name), ("title", name)]
    if name.isascii() and name.isdigit() and len(name) < 15:
        # An id is written with seven digits, and a shorter number is likelier a year.
        tries.insert(0 if len(name) >= 7 else 2, ("pk", int(name)))
    return tries if "\0" not in name else []


def offering(name: str, service: str, verb: str) -> Collection:
    """For OLP, where a collection may allow only some services."""
    try:
        collection = find_collection(name)
    except NotFound as error:
        raise Invalid(f"{error} See ListCollections.") from error
    if collection.services is not None:
        verbs = collection.services.get(service)
        if verbs is None or (verbs and not {verb.lower(), service} & {v.lower() for v in verbs}):
            raise Invalid(f"The collection '{collection}' does not offer {verb}.")
    return collection


def offered_as_facet(specs: list[str]) -> list[Collection]:
    """Those that mirror these sets, and the first few that have a condition of their own."""
    rows = _offered_as_facet(specs)
    return [Collection.from_db(Collection.objects.db, _FOR_FACET, row) for row in rows]


@prepared
def _offered_as_facet() -> QuerySet[Any, Any]:
    by_condition = Collection.objects.filter(set=None).order_by("pk").values("pk")[:MAX_TALLIES]
    offered = Collection.objects.filter(Q(spec__any=Given()) | Q(pk__in=by_condition))
    return offered.order_by("pk").values_list(*_FOR_FACET)


def holding(document: Document) -> QuerySet[Collection]:
    own = Member.objects.filter(document=document).values("collection")
    return Collection.objects.filter(Q(set__in=document.sets.all()) | Q(pk__in=own))


def in_order(collections: Iterable[Collection]) -> list[Collection]:
    return sorted(collections, key=lambda each: (title_key(each.title, "en"), each.pk))


def tree_of(collections: Iterable[Collection]) -> list[Branch]:
    """One whose parent is not among them stands at the top."""
    ordered, children = in_order(collections), defaultdict(list)
    ids = {each.pk for each in ordered}
    for each in ordered:
        children[each.parent_id if each.parent_id in ids else None].append(each)

    def below(pk: int | None) -> list[Branch]:
        return [Branch(each, below(each.pk)) for each in children[pk]]

    return below(None)


def lineage(collection: Collection) -> list[Collection]:
    """Those above it, from the top down."""
    return [*lineage(collection.parent), collection.parent] if collection.parent else []


def sizes(actor: Actor, collections: Sequence[Collection]) -> dict[int, int]:
    """How many documents the actor may read in each."""
    in_sets, tally = every_value(actor, Facet.SET), search(actor, Search(limit=0)).tally
    return {c.pk: in_sets.get(c.spec, 0) if c.set_id else tally(c.resolved) for c in collections}


def preview(actor: Actor, condition: Condition) -> tuple[int, list[str]]:
    found = search(actor, Search(limit=5, within=(condition,)))
    return found.count, [hit.record.title for hit in found.hits]
