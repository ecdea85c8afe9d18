"""The one access policy.

An actor holds keys, and a document or a view lists the keys that open it; one in common is
enough. The same keys serve for an object, for a database filter and for the search index.
An empty list opens for nobody but the document's custodians, so all is closed by default.
"""

import datetime
from collections.abc import Iterable, Sequence
from typing import Protocol

from django.db.models import Q
from django.utils import timezone
from msgspec import Struct

from apps.registry.actors import Actor

PUBLIC = "public"
SIGNED_IN = "signed-in"
ADMINISTRATOR = "administrator"
_GROUP = "group:"


class Access(Struct, frozen=True, omit_defaults=True):
    """Who may read something, and the day, if any, when everyone may."""

    readers: tuple[str, ...] = ()
    opens_on: datetime.date | None = None

    @classmethod
    def for_groups(cls, ids: Iterable[int], opens_on: datetime.date | None = None) -> "Access":
        return cls(tuple(f"{_GROUP}{pk}" for pk in sorted(ids)), opens_on)

    @property
    def group_ids(self) -> list[int]:
        return [int(key[len(_GROUP) :]) for key in self.readers if key.startswith(_GROUP)]

    def as_of_today(self) -> "Access":
        has_opened = self.opens_on is not None and self.opens_on <= timezone.localdate()
        return OPEN if has_opened or PUBLIC in self.readers else self


OPEN = Access((PUBLIC,))
MEMBERS = Access((SIGNED_IN,))
CLOSED = Access()


class InCustody(Protocol):
    @property
    def authority_id(self) -> int: ...

    @property
    def owner_id(self) -> int | None: ...


def keys_of(actor: Actor) -> frozenset[str]:
    keys = {PUBLIC}
    keys.update(f"{_GROUP}{pk}" for pk in actor.group_ids)
    keys.update(f"librarian:{pk}" for pk in actor.librarian_of)
    if actor.user_id is not None:
        keys.update((SIGNED_IN, f"owner:{actor.user_id}"))
    if actor.is_administrator:
        keys.add(ADMINISTRATOR)
    return frozenset(keys)


def keys_to(document: InCustody, readers: Sequence[str]) -> list[str]:
    """The keys that open a document, or a view of it, that has these readers."""
    if PUBLIC in readers:
        return [PUBLIC]
    keys = [*readers, ADMINISTRATOR, f"librarian:{document.authority_id}"]
    return keys if document.owner_id is None else [*keys, f"owner:{document.owner_id}"]


def may_read(actor: Actor, document: InCustody, readers: Sequence[str]) -> bool:
    return not keys_of(actor).isdisjoint(keys_to(document, readers))


def is_custodian(actor: Actor, document: InCustody) -> bool:
    """An administrator, a librarian of its authority, or its depositor."""
    return may_read(actor, document, ())


def readable_by(actor: Actor) -> Q:
    """`may_read` as a filter on documents."""
    if actor.is_administrator:
        return Q()
    allowed = Q(readers__overlap=sorted(keys_of(actor)))
    if actor.librarian_of:
        allowed |= Q(authority_id__in=actor.librarian_of)
    if actor.user_id is not None:
        allowed |= Q(owner_id=actor.user_id)
    return allowed


def narrowest(first: Sequence[str], second: Sequence[str]) -> Sequence[str]:
    """Readers of whom each may read both. Someone in two different groups is left out."""
    for broad in (PUBLIC, SIGNED_IN):
        if broad in first:
            return second
        if broad in second:
            return first
    return [key for key in first if key in second]


def strictest(accesses: Iterable[Access]) -> Access:
    """Access that opens nothing which any of these keeps closed."""
    limits = [access for access in accesses if access != OPEN]
    readers: Sequence[str] = OPEN.readers
    for access in limits:
        readers = narrowest(readers, access.readers)
    days = [access.opens_on for access in limits if access.opens_on]
    return Access(tuple(readers), max(days) if days and len(days) == len(limits) else None)
