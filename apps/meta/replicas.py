"""Masters and slaves. A master's state is the service's own tables; each slave has a copy."""

import hashlib
from collections.abc import Callable
from typing import Any, TypeAlias

import msgspec
from django.db import transaction

from apps.core.locks import Lock, lock_until_commit
from apps.meta.models import Event, Replica, State
from apps.meta.queries import Map, the_map
from apps.meta.services import Kind
from apps.meta.setups import Instance, Setup

Entries: TypeAlias = dict[str, Any]  # as JSON has them
# Each service that has a master puts here how to read all that the master holds.
HOLDINGS: dict[Kind, Callable[[], Entries]] = {
    Kind.META: lambda: {"setup": the_map().setup.to_json()}
}


def digest_of(slave: Instance) -> str:
    return Replica.objects.filter(pk=slave.name).values_list("digest", flat=True).first() or ""


def entries_of(slave: str) -> Entries:
    return Replica.objects.filter(pk=slave).values_list("entries", flat=True).first() or {}


def setup_known_to(federation: Map, meta: Instance) -> Setup:
    if meta == federation.master_of(Kind.META) or not (entries := entries_of(meta.name)):
        return federation.setup
    return Setup.from_json(entries["setup"])


def slaves_of(federation: Map, service: Kind) -> list[Instance]:
    return [each for each in federation.setup.of(service) if each != federation.master_of(service)]


def lag_of(slave: Instance) -> int:
    """In how many entries it differs from its master."""
    held, true = entries_of(slave.name), HOLDINGS[slave.service]()
    return sum(held.get(key) != true.get(key) for key in held.keys() | true.keys())


@transaction.atomic
def synchronise(slaves: list[Instance]) -> None:
    """They are of one service."""
    if not slaves:
        return
    lock_until_commit(Lock.FEDERATION)  # or an older state could be written last
    entries = HOLDINGS[slaves[0].service]()
    digest = hashlib.sha256(msgspec.json.encode(entries, order="sorted")).hexdigest()
    stale = State.objects.filter(pk__in=[each.name for each in slaves]).exclude(
        replica__digest=digest
    )
    for state in stale:
        Replica.objects.update_or_create(
            state=state, defaults={"entries": entries, "digest": digest}
        )


def catch_up(federation: Map, service: Kind) -> None:
    """Slaves that follow, while there is a master to follow."""
    if federation.state_of(federation.master_of(service)).condition != State.Condition.DOWN:
        synchronise([e for e in slaves_of(federation, service) if federation.state_of(e).follows])


@transaction.atomic
def promote(slave: Instance, former: Instance, reason: str, user_id: int | None = None) -> None:
    """The new master takes over the tables, and so loses no write that it had yet to copy.

    The former one keeps a copy of them as they are now.
    """
    lock_until_commit(Lock.FEDERATION)
    if State.objects.filter(pk=former.name, is_master=True).update(is_master=False):
        State.objects.filter(pk=slave.name).update(is_master=True)
        synchronise([former])
        Event.objects.create(
            state_id=slave.name, kind=Event.Kind.PROMOTED, text=reason, user_id=user_id
        )
