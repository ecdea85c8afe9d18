"""The federation as it is now."""

import time
from dataclasses import dataclass, field
from typing import Any

from django.conf import settings
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from apps.core.errors import NotFound, NotReady
from apps.core.prepared import prepared
from apps.meta.models import Federation, State
from apps.meta.services import Kind
from apps.meta.setups import Instance, Setup

UNDIVIDED = Setup()


class OutOfService(NotReady):
    """An instance that is needed does not answer, and no other can stand in."""


@dataclass(frozen=True)
class Map:
    setup: Setup = UNDIVIDED
    revision: int = 0  # 0 without a federation
    states: dict[str, State] = field(default_factory=dict)

    def state_of(self, instance: Instance) -> State:
        return self.states.get(instance.name) or State(instance.name, instance.service)

    def instance(self, name: str) -> Instance:
        if name not in self.setup.by_name:
            raise NotFound(_("There is no instance '%s'.") % name)
        return self.setup.by_name[name]

    def master_of(self, service: Kind) -> Instance:
        masters = (each for each in self.setup.of(service) if self.state_of(each).is_master)
        return next(masters, None) or self.setup.first_master(service)

    def ranked(self, service: Kind, region: str, authority: str = "") -> list[Instance]:
        """Those that serve the authority, in the order in which the region tries them."""
        priority = self.setup.all_regions[region].priority_of
        serving = (
            e for e in self.setup.of(service) if not authority or e.authorities.has(authority)
        )
        return sorted(
            serving,
            key=lambda each: (
                self.state_of(each).demoted_at is not None,
                priority(each.name, authority.lower()),
            ),
        )

    def home_of(self, instance: Instance, region: str = "") -> str:
        """The region given if it names the instance, else the one that ranks it highest."""
        regions = self.setup.all_regions
        if region and instance.name in regions[region].priorities:
            return region
        return min(regions, key=lambda name: regions[name].priority_of(instance.name))


def the_map() -> Map:
    for setup, revision in _federation_row():
        states = [State.from_db(State.objects.db, [], row) for row in _state_rows()]
        return Map(Setup.from_json(setup), revision, {each.name: each for each in states})
    return Map()


class _Absence:
    """A library without a federation asks only now and then whether it has got one."""

    known_until = 0.0


def recent_map() -> Map:
    if time.monotonic() < _Absence.known_until:
        return Map()
    found = the_map()
    _Absence.known_until = 0 if found.revision else time.monotonic() + settings.UNFEDERATED_SECONDS
    return found


def forget_absence() -> None:
    _Absence.known_until = 0


@prepared
def _federation_row() -> QuerySet[Any, Any]:
    return Federation.objects.values_list("setup", "revision")


@prepared
def _state_rows() -> QuerySet[Any, Any]:
    return State.objects.values_list()
